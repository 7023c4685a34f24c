import { SqlError } from '../../support/errors.js';
import { jsonNodeReader, jsonReader } from '../../values/convert.js';
import type { JsonNode } from '../../values/json.js';
import { isBinaryString } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';

const TRUTH_KINDS = new Set(['comparison', 'and', 'or', 'not', 'is-null', 'truth-test', 'between', 'in-list', 'like']);

const isTruthValue = (operand: Expr): boolean =>
  operand.kind === 'literal' ? operand.text === 'true' || operand.text === 'false' : TRUTH_KINDS.has(operand.kind);

/** An operand that goes into a document: SQL NULL becomes JSON null, and a condition true or false. */
export function jsonOperandReader(operand: Expr): (value: Value) => JsonNode {
  const read = isTruthValue(operand) ? Boolean : jsonNodeReader(operand.type);
  return (value) => (value === null ? null : read(value));
}

/** An operand that is a document, or the text of one. */
export function documentReader(call: Call, position: number): (value: Value) => JsonNode {
  const { type } = call.args[position];
  const read = jsonReader(type);
  return (value) => {
    if (isBinaryString(type)) throw new SqlError(3144, 'A binary string cannot be read as JSON');
    if (typeof value !== 'string' && type.kind !== 'json') {
      throw new SqlError(3146, `Argument ${position + 1} of ${call.name} must be JSON or a string holding JSON`);
    }
    return read(value).node;
  };
}
