import type { Decimal } from '../values/decimal.js';
import { toHex } from '../values/encoding.js';
import { canonical, MAX_SIGNED } from '../values/integer.js';
import { BOOLEAN, decimalType, integerType, NULL_TYPE } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Value } from '../values/value.js';
import type { Expr, Literal, Placeholder } from './expression.js';

export const NO_ARGS: readonly Expr[] = [];

export const literal = (value: Value, type: SqlType, text?: string, origin?: Literal['origin']): Literal => ({
  kind: 'literal',
  type,
  nullable: value === null,
  args: NO_ARGS,
  value,
  text,
  origin,
});

export const TRUE = literal(1, BOOLEAN, 'true');
export const FALSE = literal(0, BOOLEAN, 'false');
export const NULL = literal(null, NULL_TYPE);

export function integerLiteral(value: Integer): Literal {
  const unsigned = typeof value === 'bigint' && value > MAX_SIGNED;
  return literal(value, integerType(String(value).length + (unsigned || value < 0 ? 0 : 1), unsigned));
}

export const decimalLiteral = (value: Decimal): Literal =>
  literal(value, decimalType(Math.max(1, value.integerDigits) + value.scale, value.scale));

export const placeholder = (type: SqlType): Placeholder => ({
  kind: 'placeholder',
  type,
  nullable: false,
  args: NO_ARGS,
});

/** Where a number is wanted, a hex or bit literal is one, and not a string. Anything else stays as it is. */
export function inNumericContext(expr: Expr): Expr {
  if (expr.kind !== 'literal' || typeof expr.value !== 'string' || !expr.text?.startsWith('0x')) return expr;
  const value = canonical(BigInt(`0x0${toHex(expr.value.slice(-8))}`));
  return literal(value, integerType(String(value).length, true), expr.text);
}
