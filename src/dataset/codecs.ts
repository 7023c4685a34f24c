// How values become the numbers and texts that a column stores, and back.
import { Decimal } from '../values/decimal.js';
import { formatValue } from '../values/format.js';
import { multiplyIntegers, parseInteger } from '../values/integer.js';
import { parseValue } from '../values/store.js';
import { DAY, MAX_FRACTION_DIGITS } from '../values/temporal.js';
import { hasDate, isBinaryString, isMemberType } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Value } from '../values/value.js';

export interface NumberCodec {
  /** Keeps the values' order. A value between two that the type holds gets a fraction. */
  encode(value: Value): number;
  decode(units: number): Value;
}

const PLAIN: NumberCodec = { encode: Number, decode: (units) => units };

/** The microseconds in a temporal type's smallest step. */
export function temporalUnit(type: SqlType): number {
  if (type.kind === 'date') return DAY;
  return 'fractionDigits' in type ? 10 ** (MAX_FRACTION_DIGITS - type.fractionDigits) : 1;
}

function temporalCodec(unit: number): NumberCodec {
  const bigUnit = BigInt(unit);
  return {
    encode: (value) =>
      typeof value === 'bigint' ? Number(value / bigUnit) + Number(value % bigUnit) / unit : (value as number) / unit,
    decode: (units) => multiplyIntegers(units, unit),
  };
}

function decimalCodec(scale: number): NumberCodec {
  return {
    encode(value) {
      const exact = value instanceof Decimal ? value : Decimal.fromInteger(value as Integer);
      if (exact.scale === scale) return Number(exact.units);
      const floor = exact.round(scale, 'floor');
      return Number(floor.units) + (floor.compare(exact) === 0 ? 0 : 0.5);
    },
    decode: (units) => new Decimal(units, scale),
  };
}

/** Undefined for the types that always take a dictionary. */
export function numberCodec(type: SqlType): NumberCodec | undefined {
  if (type.kind === 'decimal') return decimalCodec(type.scale);
  if (hasDate(type) || type.kind === 'time') return temporalCodec(temporalUnit(type));
  return isText(type) || type.kind === 'json' ? undefined : PLAIN;
}

/** Its values are strings. */
export const isText = (type: SqlType): boolean =>
  type.kind === 'string' || type.kind === 'geometry' || isMemberType(type);

export const dictionaryEncoding = (type: SqlType): 'latin1' | 'utf8' => (isBinaryString(type) ? 'latin1' : 'utf8');

export const dictionaryText = (value: Value, type: SqlType): string =>
  type.kind === 'integer' ? String(value) : formatValue(value, type);

export function dictionaryValue(text: string, type: SqlType): Value {
  if (isText(type)) return text;
  return type.kind === 'integer' ? parseInteger(text) : (parseValue(text, type) ?? null);
}
