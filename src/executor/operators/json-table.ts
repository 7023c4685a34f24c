import type { Relation, RelationColumn } from '../../expressions/expression.js';
import type { JsonTableColumn, JsonTableFallback, JsonTableSource } from '../../query/query.js';
import { SqlError } from '../../support/errors.js';
import { jsonReader } from '../../values/convert.js';
import { exactNumber, JsonValue, unquotedText, type JsonNode } from '../../values/json.js';
import { findMatches, parseJsonPath } from '../../values/json-path.js';
import { storeValue, type Stored } from '../../values/store.js';
import { BOOLEAN, decimalType, isNumeric, JSON_TYPE, LONGTEXT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Row, Value } from '../../values/value.js';
import type { Scope } from '../runtime/scope.js';

type Scalar = Exclude<JsonTableColumn, { kind: 'nested' }>;
type Nested = Pick<JsonTableSource, 'path' | 'columns'>;
/** Yields the rows for each match of a path below the node, and tells whether there was one. */
type Level = (node: JsonNode) => boolean;

/** Gives a function that hands over the rows for the current document, each to be copied. */
export function jsonTableRows(
  source: JsonTableSource,
  relation: Relation,
  scope: Scope,
  take: (row: Row) => void,
): () => void {
  const row: Value[] = relation.columns.map(() => null);
  const compileLevel = ({ path, columns }: Nested): Level => {
    const parsed = parseJsonPath(path);
    const scalars = columns.filter((column) => column.kind !== 'nested');
    const readers = scalars.map((column) => columnReader(column, relation.columns[column.ordinal]));
    const nested = columns.filter((column) => column.kind === 'nested').map(compileLevel);
    return (parent) => {
      const matches = findMatches(parent, parsed);
      matches.forEach(({ node }, position) => {
        scope.meter.step();
        scalars.forEach((column, i) => (row[column.ordinal] = readers[i](node, position)));
        // Sibling paths take turns, and a match with nothing nested still has its row.
        if (!nested.map((level) => level(node)).includes(true)) take(row);
      });
      for (const column of scalars) row[column.ordinal] = null;
      return matches.length > 0;
    };
  };
  const top = compileLevel(source);
  const read = scope.value(source.document);
  const asDocument = jsonReader(source.document.type);
  return () => {
    const document = read();
    if (document !== null) top(asDocument(document).node);
  };
}

function columnReader(column: Scalar, { name, type }: RelationColumn): (node: JsonNode, position: number) => Value {
  if (column.kind === 'ordinality') return (_, position) => position + 1;
  const path = parseJsonPath(column.path);
  if (column.kind === 'exists')
    return (node) => storeValue(Math.sign(findMatches(node, path).length), BOOLEAN, type).value;
  const fallBack = (fallback: JsonTableFallback, errno: number, problem: string): Value => {
    if (fallback === 'error') throw new SqlError(errno, `JSON_TABLE column '${name}' ${problem}`);
    return fallback.value;
  };
  return (parent) => {
    const nodes = findMatches(parent, path).map((match) => match.node);
    if (nodes.length === 0) return fallBack(column.onEmpty, 3665, 'has no value');
    const node = nodes.length === 1 ? nodes[0] : nodes;
    if (type.kind === 'json') return new JsonValue(node);
    if (Array.isArray(node) || node instanceof Map)
      return fallBack(column.onError, 3666, 'cannot hold an array or an object');
    const { value, fit } = storeScalar(node, type);
    if (fit === 'exact' || fit === 'rounded-up' || fit === 'rounded-down') return value;
    return fallBack(column.onError, fit.endsWith('range') ? 3669 : 3156, 'cannot hold its value');
  };
}

function storeScalar(node: JsonNode, type: SqlType): Stored {
  if (node === null) return storeValue(null, JSON_TYPE, type);
  if (typeof node === 'boolean' && isNumeric(type)) return storeValue(Number(node), BOOLEAN, type);
  const number = isNumeric(type) ? exactNumber(node) : undefined;
  if (number) return storeValue(number, decimalType(65, number.scale), type);
  return storeValue(unquotedText(new JsonValue(node)), LONGTEXT, type);
}
