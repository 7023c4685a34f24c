import { SqlError } from '../../support/errors.js';
import { JsonValue, unquotedText } from '../../values/json.js';
import { findMatches, type JsonMatch } from '../../values/json-path.js';
import { storeValue } from '../../values/store.js';
import { isNumeric, JSON_TYPE, LONGTEXT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import type { FunctionFamily } from './definition.js';
import { document, path } from './json-operands.js';

/** Undefined if the matches are not one value that fits the type. */
function valueOfMatches(matches: readonly JsonMatch[], type: SqlType): Value | undefined {
  if (matches.length > 1) return undefined;
  const { node } = matches[0];
  const json = new JsonValue(node);
  if (type.kind === 'json') return json;
  if (node === null) return null;
  const { value, fit } =
    isNumeric(type) && typeof node === 'boolean'
      ? storeValue(json, JSON_TYPE, type)
      : storeValue(unquotedText(json), LONGTEXT, type);
  return fit === 'exact' || fit.startsWith('rounded') ? value : undefined;
}

const clause = (fallback: string, event: string): string =>
  fallback === 'NULL' ? '' : ` default ${fallback} on ${event}`;

/** `args`: the document, the path, and the values ON EMPTY and ON ERROR. `modifier`: the type and any ERROR clauses. */
export const JSON_VALUE: FunctionFamily = {
  json_value: {
    arity: [4, 4],
    internal: true,
    nullable: true,
    type: () => LONGTEXT,
    print: ([source, where, onEmpty, onError], { modifier }) =>
      `json_value(${source}, ${where} returning ${modifier}${clause(onEmpty, 'empty')}${clause(onError, 'error')})`,
    compile(call, compiler) {
      const { args, type, modifier = '' } = call;
      const readDocument = document(args[0], compiler, call);
      const readPath = path(args[1], compiler, call);
      const [onEmpty, onError] = [compiler.as(args[2], type), compiler.as(args[3], type)];
      return () => {
        const source = readDocument();
        const where = readPath();
        if (source === null || where === null) return null;
        const matches = findMatches(source.node, where);
        if (matches.length === 0) {
          if (modifier.includes('error on empty')) throw new SqlError(3966, 'JSON_VALUE found no value at its path');
          return onEmpty();
        }
        const value = valueOfMatches(matches, type);
        if (value !== undefined) return value;
        if (!modifier.includes('error on error')) return onError();
        throw new SqlError(matches.length > 1 ? 3967 : 3156, 'JSON_VALUE found no single value of the type asked for');
      };
    },
  },
};
