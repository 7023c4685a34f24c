// Where a constant lies among the values that a column's type can hold.
import type { Expr, Literal } from '../../expressions/expression.js';
import { decimalLiteral, integerLiteral, literal } from '../../expressions/literals.js';
import { datetimeParser, decimalReader, doubleReader } from '../../values/convert.js';
import { integerRange, type IntegerRange } from '../../values/integer.js';
import { storeValue } from '../../values/store.js';
import { MAX_TIMESTAMP, MIN_TIMESTAMP, SECOND, startOfDay, timeOfDay, ZERO_DATE } from '../../values/temporal.js';
import { DATE, DOUBLE, hasDate, isTemporal, temporalType } from '../../values/type-info.js';
import type { DecimalType, FloatType, SqlType, TemporalType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';

/**
 * `exact`: the type holds it, as `value`; `limit` says if that is an integer type's least or greatest.
 * `between`: it falls between two of the type's values, of which `below` or `above` or both are given.
 */
export type Placement =
  | { readonly kind: 'below-range' | 'above-range' }
  | { readonly kind: 'exact'; readonly value: Expr; readonly limit?: 'least' | 'greatest' }
  | { readonly kind: 'between'; readonly below?: Literal; readonly above?: Literal };

const BELOW: Placement = { kind: 'below-range' };
const ABOVE: Placement = { kind: 'above-range' };
const YEARS: IntegerRange = { min: 0, max: 2155 };
const FIRST_YEAR = 1901;

/** Undefined where MySQL leaves the comparison alone. */
export function placeConstant(constant: Expr, value: Value, type: SqlType): Placement | undefined {
  switch (type.kind) {
    case 'integer':
      return placeInteger(constant, value, integerRange(type));
    case 'year':
      return placeYear(constant, value);
    case 'decimal':
      return placeDecimal(constant, value, type);
    case 'float':
      return placeFloat(constant, value, type);
    default:
      return isTemporal(type) ? placeTemporal(constant, value, type) : undefined;
  }
}

function placeWhole(value: Integer, written: Expr, { min, max }: IntegerRange): Placement {
  if (value < min) return BELOW;
  if (value > max) return ABOVE;
  return { kind: 'exact', value: written, limit: value === min ? 'least' : value === max ? 'greatest' : undefined };
}

function placeInteger(constant: Expr, value: Value, range: IntegerRange): Placement | undefined {
  if (constant.type.kind === 'integer') return placeWhole(value as Integer, constant, range);
  if (isTemporal(constant.type)) return undefined;
  const exact = decimalReader(constant.type)(value);
  const [floor, ceiling] = [exact.toInteger('floor'), exact.toInteger('ceiling')];
  if (floor === ceiling) return placeWhole(floor, integerLiteral(floor), range);
  if (floor < range.min) return BELOW;
  return ceiling > range.max
    ? ABOVE
    : { kind: 'between', below: integerLiteral(floor), above: integerLiteral(ceiling) };
}

function placeYear(constant: Expr, value: Value): Placement | undefined {
  const placement = placeInteger(constant, value, YEARS);
  if (placement?.kind !== 'exact') return placement;
  const year = doubleReader(constant.type)(value);
  return year > 0 && year < FIRST_YEAR ? { kind: 'between' } : placement;
}

function placeDecimal(constant: Expr, value: Value, { precision, scale }: DecimalType): Placement | undefined {
  if (isTemporal(constant.type)) return undefined;
  const exact = decimalReader(constant.type)(value);
  if (exact.integerDigits > precision - scale) return exact.sign > 0 ? ABOVE : BELOW;
  const cut = exact.round(scale, 'truncate');
  if (cut.compare(exact) === 0) return { kind: 'exact', value: decimalLiteral(cut) };
  return { kind: 'between', [exact.sign > 0 ? 'below' : 'above']: decimalLiteral(cut) };
}

function placeFloat(constant: Expr, value: Value, type: FloatType): Placement | undefined {
  if (isTemporal(constant.type)) return undefined;
  const number = doubleReader(constant.type)(value);
  if (type.scale === undefined) {
    const isWritten = constant.kind === 'literal' && constant.type.kind === 'float';
    return { kind: 'exact', value: isWritten ? constant : literal(number, DOUBLE) };
  }
  const declared: FloatType = { ...type, bytes: 8, unsigned: false };
  const stored = storeValue(number, DOUBLE, declared);
  if (stored.fit === 'above-range' || stored.fit === 'below-range') return { kind: stored.fit };
  const rounded = literal(stored.value, declared);
  if (stored.fit === 'exact') return { kind: 'exact', value: rounded };
  return { kind: 'between', [stored.fit === 'rounded-down' ? 'below' : 'above']: rounded };
}

/** The fraction digits that a time needs, without trailing zeros. */
const fractionDigitsOf = (time: number): number =>
  String(SECOND + (Math.abs(time) % SECOND)).replace(/0+$/, '').length - 1;

function placeTemporal(constant: Expr, value: Value, type: TemporalType): Placement | undefined {
  const converted = constant.kind === 'literal' && constant.origin === 'converted';
  if (type.kind === 'time') {
    if (!converted) return undefined;
    return { kind: 'exact', value: literal(value, temporalType('time', fractionDigitsOf(value as number))) };
  }
  const isText = constant.type.kind === 'string';
  const read = isText ? datetimeParser(constant.type)(value)?.value : hasDate(constant.type) ? value : undefined;
  if (read === undefined) return undefined;
  const moment = read as Integer;
  if (type.kind === 'timestamp' && moment !== ZERO_DATE) {
    if (moment < MIN_TIMESTAMP) return BELOW;
    if (moment > MAX_TIMESTAMP) return ABOVE;
  }
  if (!isText && !converted) return undefined;
  const time = timeOfDay(moment);
  if (type.kind !== 'date') {
    return { kind: 'exact', value: literal(moment, temporalType('datetime', fractionDigitsOf(time))) };
  }
  const day = literal(startOfDay(moment), DATE);
  return time === 0 ? { kind: 'exact', value: day } : { kind: 'between', below: day };
}
