import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import { COERCIBILITY } from '../../values/coercibility.js';
import { BINARY, DEFAULT_COLLATION } from '../../values/collations.js';
import { Decimal } from '../../values/decimal.js';
import { characterCount, decodeText, encodeText, toHex } from '../../values/encoding.js';
import { MAX_UNSIGNED, parseInteger } from '../../values/integer.js';
import { clampTime, hasZeroPart } from '../../values/temporal.js';
import { parseDatetime, parseTime } from '../../values/temporal-parse.js';
import { DOUBLE, stringType, temporalType } from '../../values/type-info.js';
import type { Collation } from '../../values/types.js';
import type { Expr, Literal } from '../expression.js';
import { charsetCollation } from '../functions/casts.js';
import { decimalLiteral, integerLiteral, literal, placeholder } from '../literals.js';
import { quoteString } from '../print.js';
import type { Scope } from '../scope.js';

const LONGEST_INTEGER = 20;

export function bindNumber({ form, text }: ast.NumberLiteral): Literal {
  if (form === 'float') {
    const value = Number(text);
    if (!Number.isFinite(value)) throw new SqlError(1367, `The number ${text} is too large for a DOUBLE`);
    return literal(value, DOUBLE, text);
  }
  if (form === 'integer' && text.length <= LONGEST_INTEGER) {
    const value = parseInteger(text);
    if (typeof value === 'number' || value <= MAX_UNSIGNED) return integerLiteral(value);
  }
  return decimalLiteral(Decimal.parse(text) ?? Decimal.ZERO);
}

export const stringLiteral = (value: string, collation: Collation = DEFAULT_COLLATION, text?: string): Literal =>
  literal(value, stringType(characterCount(value), collation, COERCIBILITY.literal), text);

/** An introducer says how to read the literal's bytes; it does not convert them. */
function introduced(bytes: string, charset: string): Literal {
  const collation = charsetCollation(charset);
  const value = decodeText(bytes, collation.charset);
  return stringLiteral(value, collation, `_${collation.charset}${quoteString(value)}`);
}

export const bindString = ({ value, charset }: ast.StringLiteral): Literal =>
  charset === undefined ? stringLiteral(value) : introduced(encodeText(value, DEFAULT_COLLATION.charset), charset);

export const bindBytes = ({ bytes, charset }: ast.BytesLiteral): Literal =>
  charset === undefined ? stringLiteral(bytes, BINARY, `0x${toHex(bytes).toLowerCase()}`) : introduced(bytes, charset);

export const rejectsZeroDates = (scope: Scope): boolean => scope.sqlMode?.has('NO_ZERO_DATE') ?? true;

export const incorrectValue = (typeName: string, text: string): SqlError =>
  new SqlError(1525, `${quoteString(text.slice(0, 100))} is not a valid ${typeName.toUpperCase()} value`);

export function bindTemporal({ type, text }: ast.TemporalLiteral, scope: Scope): Literal {
  const parsed = type === 'time' ? parseTime(text) : parseDatetime(text);
  if (!parsed || parsed.cut) throw incorrectValue(type, text);
  const { value, hasTime, fractionDigits } = parsed;
  const valid =
    type === 'time'
      ? clampTime(Number(value)) === value
      : hasTime === (type === 'datetime') && !(rejectsZeroDates(scope) && hasZeroPart(value));
  if (!valid) throw incorrectValue(type, text);
  return literal(value, temporalType(type, fractionDigits));
}

/** A `?` that nothing has given a type yet. */
const UNTYPED = stringType(255, DEFAULT_COLLATION, COERCIBILITY.literal);

export const untypedPlaceholder = (): Expr => placeholder(UNTYPED);

/** A `?` with no value takes the type of what it is used with, so that it plans as a fitting value would. */
export function typedLike(expr: Expr, other: Expr): Expr {
  if (expr.kind === 'row' && other.kind === 'row' && expr.args.length === other.args.length) {
    return { ...expr, args: expr.args.map((arg, at) => typedLike(arg, other.args[at])) };
  }
  if (expr.type !== UNTYPED) return expr;
  const { type } = other;
  if (type.kind === 'null' || type.kind === 'row') return expr;
  return 'collation' in type ? placeholder(stringType(255, type.collation, COERCIBILITY.literal)) : placeholder(type);
}
