import { SqlError } from '../../support/errors.js';
import type { Decimal, Rounding } from '../../values/decimal.js';
import { roundHalfEven } from '../../values/double.js';
import { fitsBigint } from '../../values/integer.js';
import {
  arithmeticClassOf,
  BIGINT,
  decimalType,
  DOUBLE,
  integerType,
  isUnsigned,
  precisionOf,
  scaleOf,
  UNSIGNED_BIGINT,
} from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { count, decimal, double, optional, scalar, writtenInteger } from './signature.js';

/** The digits that always fit in a BIGINT. */
const BIGINT_DIGITS = 18;

/** An exact result, in the call's own type. */
function exactResult(result: Decimal, { type, name }: Call): Value {
  if (type.kind !== 'integer') return result;
  const value = result.toInteger();
  if (fitsBigint(value, type.unsigned)) return value;
  throw new SqlError(1690, `The result of ${name.toUpperCase()} is out of BIGINT's range`);
}

/** A function that is exact for exact operands, and works in doubles for the rest. */
const byExactness = (exact: FunctionDefinition, approximate: FunctionDefinition): FunctionDefinition => ({
  ...exact,
  type: (args) => (arithmeticClassOf(args[0].type) === 'double' ? approximate : exact).type(args),
  compile: (call, compiler) => (call.type.kind === 'float' ? approximate : exact).compile!(call, compiler),
});

const wholeType = (type: SqlType): SqlType => (isUnsigned(type) ? UNSIGNED_BIGINT : BIGINT);

function absoluteType([{ type }]: readonly Expr[]): SqlType {
  if (arithmeticClassOf(type) === 'decimal') return decimalType(precisionOf(type), scaleOf(type) ?? 0);
  return integerType(precisionOf(type) + (isUnsigned(type) ? 0 : 1), isUnsigned(type));
}

function toWholeType([{ type }]: readonly Expr[]): SqlType {
  if (arithmeticClassOf(type) === 'integer') return wholeType(type);
  const digits = precisionOf(type) - (scaleOf(type) ?? 0) + 1;
  return digits <= BIGINT_DIGITS ? BIGINT : decimalType(digits, 0);
}

const toWhole = (rounding: Rounding, approximate: (x: number) => number): FunctionDefinition =>
  byExactness(
    scalar([decimal], toWholeType, (x, call) => exactResult(x.round(0, rounding), call)),
    scalar([double], DOUBLE, (x) => approximate(x)),
  );

function roundedType([{ type }, places]: readonly Expr[], rounding: Rounding): SqlType {
  if (arithmeticClassOf(type) === 'integer') return wholeType(type);
  const own = scaleOf(type) ?? 0;
  const scale = Math.max(0, Math.min(places ? (writtenInteger(places) ?? own) : 0, own));
  const carry = rounding === 'half-up' && scale < own ? 1 : 0;
  return decimalType(precisionOf(type) - own + scale + carry, scale);
}

function roundDouble(x: number, places: number, toInteger: (x: number) => number): number {
  const step = Number(`1e${Math.min(Math.abs(places), 400)}`);
  if (places < 0) return Number.isFinite(step) ? toInteger(x / step) * step : 0;
  return Number.isFinite(x * step) ? toInteger(x * step) / step : x;
}

const toPlaces = (rounding: Rounding, toInteger: (x: number) => number): FunctionDefinition =>
  byExactness(
    scalar(
      [decimal, optional(count, 0)],
      (args) => roundedType(args, rounding),
      (x, places, call) => exactResult(x.round(Math.min(places, scaleOf(call.type) ?? 0), rounding), call),
    ),
    scalar([double, optional(count, 0)], DOUBLE, (x, places) => roundDouble(x, places, toInteger)),
  );

export const ROUNDING_FUNCTIONS: FunctionFamily = {
  abs: byExactness(
    scalar([decimal], absoluteType, (x, call) => exactResult(x.abs(), call)),
    scalar(
      [double],
      ([{ type }]) => (type.kind === 'float' ? { ...type, bytes: 8 } : DOUBLE),
      (x) => Math.abs(x),
    ),
  ),
  ceiling: toWhole('ceiling', Math.ceil),
  floor: toWhole('floor', Math.floor),
  round: toPlaces('half-up', roundHalfEven),
  truncate: { ...toPlaces('truncate', Math.trunc), arity: [2, 2] },
};
