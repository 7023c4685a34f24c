import { SqlError } from '../../support/errors.js';
import { jsonNodeReader, jsonReader } from '../../values/convert.js';
import { depthOf, JsonValue, MAX_JSON_DEPTH, tooDeep, type JsonNode } from '../../values/json.js';
import { isDefinite, parseJsonPath, type JsonPath } from '../../values/json-path.js';
import { isBinaryString } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { Expr } from '../expression.js';
import { anyValue, prepared, refined, unicodeText, type Parameter } from './signature.js';

const TRUTH_KINDS = new Set(['comparison', 'and', 'or', 'not', 'is-null', 'truth-test', 'between', 'in-list', 'like']);

export const isTruthValue = (operand: Expr): boolean =>
  operand.kind === 'literal' ? operand.text === 'true' || operand.text === 'false' : TRUTH_KINDS.has(operand.kind);

/** An operand that goes into a document: SQL NULL becomes JSON null, and a condition true or false. */
export function jsonOperandReader(operand: Expr): (value: Value) => JsonNode {
  const read = isTruthValue(operand) ? Boolean : jsonNodeReader(operand.type);
  return (value) => (value === null ? null : read(value));
}

/** An operand that is a document, or the text of one. */
export const document: Parameter<JsonValue> = (operand, compiler, call) => {
  const { type } = operand;
  const read = jsonReader(type);
  return prepared(anyValue, (value) => {
    if (isBinaryString(type)) throw new SqlError(3144, 'A binary string cannot be read as JSON');
    if (typeof value !== 'string' && type.kind !== 'json') {
      throw new SqlError(
        3146,
        `Argument ${call.args.indexOf(operand) + 1} of ${call.name} must be JSON or a string holding JSON`,
      );
    }
    return read(value);
  })(operand, compiler, call);
};

/** An operand that goes into a document. It is never SQL NULL. */
export const element: Parameter<JsonNode> = (operand, compiler) => {
  const evaluate = compiler.value(operand);
  const read = jsonOperandReader(operand);
  return () => read(evaluate());
};

export const path = prepared(unicodeText, parseJsonPath);

export const definitePath = refined(path, (legs): JsonPath => {
  if (!isDefinite(legs)) throw new SqlError(3149, 'This JSON path may not contain *, ** or a range');
  return legs;
});

export function checkedDocument(node: JsonNode): JsonValue {
  if (depthOf(node) > MAX_JSON_DEPTH) throw tooDeep();
  return new JsonValue(node);
}

export function checkedKey(key: string | null): string {
  if (key === null) throw new SqlError(3158, 'A JSON object cannot have NULL as a key');
  return key;
}

/** The values of all the operands; null if any is NULL. */
export function allOf<T>(operands: readonly (() => T | null)[]): T[] | null {
  const values = operands.map((operand) => operand());
  return values.every((value) => value !== null) ? values : null;
}
