import { SqlError } from '../support/errors.js';
import { BINARY, DEFAULT_COLLATION } from './collations.js';
import { Decimal } from './decimal.js';
import { numericPrefix, parseDouble, roundHalfEven } from './double.js';
import { decodeText, encodeText, restrictTo } from './encoding.js';
import { bitBytes, formatValue } from './format.js';
import { clampInteger, integerFromDouble, MAX_SIGNED, MAX_UNSIGNED, MIN_SIGNED } from './integer.js';
import { exactNumber, JsonDouble, JsonOpaque, JsonValue, unquotedText, type JsonNode } from './json.js';
import { parseJson } from './json-parse.js';
import { memberNumber } from './members.js';
import { addDuration, clampTime, packDatetime, startOfDay, timeOfDay, unpackDatetime } from './temporal.js';
import { datetimeFromNumber, fullYear, parseDatetime, parseTime, type ParsedTemporal } from './temporal-parse.js';
import {
  classOf,
  collationOf,
  hasDate,
  isBinaryString,
  isMemberType,
  isNumeric,
  isTemporal,
  temporalType,
} from './type-info.js';
import type { Collation, SqlType, TemporalType } from './types.js';
import type { Integer, Value } from './value.js';

/** Reads a value that is not NULL as another kind of value. */
export type Reader<T> = (value: Value) => T;
export type Converter = (value: Value) => Value;

/** MySQL puts a TIME on today's date. The core has no clock, so that date is fixed. */
const DATE_OF_TIMES = packDatetime(2000, 1, 1);

const unchanged = <T extends Value>(value: Value): T => value as T;

const parseDecimal = (text: string): Decimal => Decimal.parse(numericPrefix(text)) ?? Decimal.ZERO;

/** `2024-01-02 03:04:05` is the number 20240102030405. */
const temporalDigits = (value: Value, type: TemporalType): string =>
  formatValue(value, type).replace(type.kind === 'time' ? /:/g : /[-: ]/g, '');

function jsonAsDecimal({ node }: JsonValue): Decimal {
  if (typeof node === 'string') return parseDecimal(node);
  return exactNumber(node) ?? Decimal.fromInteger(node === true ? 1 : 0);
}

export function decimalReader(from: SqlType): Reader<Decimal> {
  if (from.kind === 'decimal') return unchanged;
  if (from.kind === 'float') return (value) => Decimal.fromNumber(value as number);
  if (isNumeric(from)) return (value) => new Decimal(value as Integer, 0);
  if (isTemporal(from)) return (value) => parseDecimal(temporalDigits(value, from));
  if (isMemberType(from)) return (value) => new Decimal(memberNumber(from, value as string), 0);
  if (from.kind === 'json') return (value) => jsonAsDecimal(value as JsonValue);
  return (value) => parseDecimal(value as string);
}

export function doubleReader(from: SqlType): Reader<number> {
  if (from.kind === 'decimal') return (value) => (value as Decimal).toNumber();
  if (isNumeric(from)) return Number;
  if (from.kind === 'string') return (value) => parseDouble(value as string);
  const exact = decimalReader(from);
  if (from.kind !== 'json') return (value) => exact(value).toNumber();
  return (value) => {
    const { node } = value as JsonValue;
    return node instanceof JsonDouble ? node.value : exact(value).toNumber();
  };
}

/** Numbers are rounded and strings cut at the point; both saturate at 64 bits. */
export function integerReader(from: SqlType): Reader<Integer> {
  if (classOf(from) === 'integer') return unchanged;
  if (from.kind === 'float') {
    return (value) => clampInteger(integerFromDouble(roundHalfEven(value as number)), MIN_SIGNED, MAX_SIGNED);
  }
  const exact: Reader<Decimal> =
    from.kind === 'string'
      ? (value) => parseDecimal(numericPrefix(value as string).split(/[.eE]/)[0])
      : decimalReader(from);
  return (value) => clampInteger(exact(value).toInteger(), MIN_SIGNED, MAX_UNSIGNED);
}

/** The value's text in the character set of `collation`. */
export function textReader(from: SqlType, collation: Collation = DEFAULT_COLLATION): Reader<string> {
  const source = collationOf(from).charset;
  const target = collation.charset;
  if (from.kind === 'bit') return (value) => decodeText(bitBytes(value as Integer, from), target);
  const isText = from.kind === 'string' || from.kind === 'geometry' || isMemberType(from);
  const text: Reader<string> = isText ? unchanged : (value) => formatValue(value, from);
  if (source === target || isNumeric(from) || isTemporal(from)) return text;
  if (collation === BINARY) return (value) => encodeText(text(value), source);
  if (source === 'binary') return (value) => decodeText(text(value), target);
  return target === 'utf8mb4' ? text : (value) => restrictTo(target, text(value));
}

const plainTextReader = (from: SqlType): Reader<string> =>
  from.kind === 'json' ? (value) => unquotedText(value as JsonValue) : textReader(from);

/** A string or number as a date or datetime, with what was written. Null if it is none. */
export function datetimeParser(from: SqlType): Reader<ParsedTemporal | null> {
  if (isNumeric(from)) {
    const number = decimalReader(from);
    return (value) => datetimeFromNumber(number(value));
  }
  const text = plainTextReader(from);
  return (value) => parseDatetime(text(value));
}

/** A string or number as a time, with what was written. Null if it is none. */
export function timeParser(from: SqlType): Reader<ParsedTemporal<number> | null> {
  const text = isNumeric(from) ? decimalReader(from) : plainTextReader(from);
  return (value) => parseTime(text(value).toString());
}

/** Null for what is no date. Zero dates pass. */
export function datetimeReader(from: SqlType): Reader<Integer | null> {
  if (hasDate(from)) return unchanged;
  if (from.kind === 'time') return (value) => addDuration(DATE_OF_TIMES, 0, value as number);
  const parse = datetimeParser(from);
  return (value) => parse(value)?.value ?? null;
}

/** Null for what is no time. */
export function timeReader(from: SqlType): Reader<number | null> {
  if (from.kind === 'time') return unchanged;
  if (hasDate(from)) return (value) => timeOfDay(value as Integer);
  const parse = timeParser(from);
  return (value) => {
    const parsed = parse(value);
    return parsed && clampTime(parsed.value);
  };
}

/** Null for what is no year. The number 0 is the year 0000, but the string '0' is 2000. */
export function yearReader(from: SqlType): Reader<number | null> {
  if (hasDate(from)) return (value) => unpackDatetime(value as Integer).year;
  const exact = decimalReader(from);
  return (value) => {
    const year = Number(exact(value).toInteger());
    if (year === 0 && (typeof value !== 'string' || value.length === 4)) return 0;
    if (year >= 0 && year < 100) return fullYear(year);
    return year >= 1901 && year <= 2155 ? year : null;
  };
}

/** The value as a JSON scalar: a string becomes a JSON string, and is not parsed. */
export function jsonNodeReader(from: SqlType): Reader<JsonNode> {
  if (from.kind === 'json') return (value) => (value as JsonValue).node;
  if (from.kind === 'float') return (value) => new JsonDouble(value as number);
  if (from.kind === 'decimal') return (value) => (value as Decimal).round(from.scale);
  if (isTemporal(from)) {
    const name = from.kind === 'date' ? 'DATE' : from.kind === 'time' ? 'TIME' : 'DATETIME';
    const full = temporalType(from.kind, 6);
    return (value) => new JsonOpaque(name, formatValue(value, full), value as Integer);
  }
  if (isBinaryString(from))
    return (value) => new JsonOpaque('BLOB', `base64:type15:${btoa(value as string)}`, value as string);
  return unchanged<Integer | string>;
}

/** The value as a document: a string is parsed, and is an error if it is not JSON. */
export function jsonReader(from: SqlType): Reader<JsonValue> {
  if (from.kind === 'json') return unchanged;
  if (from.kind !== 'string' && !isMemberType(from)) {
    const node = jsonNodeReader(from);
    return (value) => new JsonValue(node(value));
  }
  const text = textReader(from);
  return (value) => {
    const document = parseJson(text(value));
    if (!document) throw new SqlError(3141, `'${text(value).slice(0, 60)}' is not valid JSON`);
    return document;
  };
}

function readerFor(from: SqlType, to: SqlType): Reader<Value> {
  switch (to.kind) {
    case 'integer':
    case 'bit':
      return integerReader(from);
    case 'year':
      return from.kind === 'year' ? unchanged : yearReader(from);
    case 'decimal':
      return decimalReader(from);
    case 'float':
      return from.kind === 'float' ? unchanged : doubleReader(from);
    case 'string':
    case 'enum':
    case 'set':
    case 'geometry':
      return textReader(from, collationOf(to));
    case 'date': {
      if (from.kind === 'date') return unchanged;
      const datetime = datetimeReader(from);
      return (value) => {
        const read = datetime(value);
        return read === null ? null : startOfDay(read);
      };
    }
    case 'datetime':
    case 'timestamp':
      return datetimeReader(from);
    case 'time':
      return timeReader(from);
    case 'json':
      return jsonReader(from);
    case 'null':
    case 'row':
      return unchanged;
  }
}

/**
 * MySQL's implicit conversion, which changes the kind of value but does not fit it to `to`'s length, scale or range
 * (`storeValue` does). NULL stays NULL, and what is no date or time becomes NULL.
 */
export function converter(from: SqlType, to: SqlType): Converter {
  const read = readerFor(from, to);
  return read === unchanged ? read : (value) => (value === null ? null : read(value));
}

/** Whether `converter` would hand every value back as it is. */
export const needsNoConversion = (from: SqlType, to: SqlType): boolean =>
  from.kind === 'null' || readerFor(from, to) === unchanged;
