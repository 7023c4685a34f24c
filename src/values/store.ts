import { BINARY, DEFAULT_COLLATION } from './collations.js';
import {
  datetimeParser,
  datetimeReader,
  decimalReader,
  doubleReader,
  jsonReader,
  textReader,
  timeParser,
  timeReader,
  yearReader,
} from './convert.js';
import { Decimal } from './decimal.js';
import { MAX_FLOAT, numericPrefix, roundHalfEven } from './double.js';
import {
  byteLength,
  canHold,
  decodeText,
  encodeText,
  fromHex,
  sliceCharacters,
  toHex,
  trimTrailingSpaces,
} from './encoding.js';
import { addIntegers, canonical, integerFromDouble, integerRange, parseInteger, type IntegerRange } from './integer.js';
import { parseJson } from './json-parse.js';
import { memberNumber, memberPosition, memberText } from './members.js';
import {
  clampTime,
  MAX_FRACTION_DIGITS,
  MAX_TIMESTAMP,
  MIN_TIMESTAMP,
  roundDatetime,
  roundTime,
  startOfDay,
  ZERO_DATE,
} from './temporal.js';
import { classOf, isBinaryString, isNumeric, isTemporal, LONGBLOB, LONGTEXT } from './type-info.js';
import type { BitType, DecimalType, FloatType, MemberType, SqlType, StringType, TemporalType } from './types.js';
import type { Integer, Value } from './value.js';

/**
 * | Fit                          | The stored value is                                                       |
 * | ---------------------------- | ------------------------------------------------------------------------- |
 * | `exact`                      | equal to the original, but for trailing spaces or a float's precision     |
 * | `rounded-up`, `rounded-down` | greater, or less, than the original                                       |
 * | `cut`                        | a long string's start, or the number or date that a string starts with    |
 * | `above-range`, `below-range` | the type's greatest, or least                                             |
 * | `invalid`                    | the type's zero, since the original is no such value                      |
 * | `unrepresentable`            | the text with `?` for the characters that the character set lacks         |
 */
export type Fit =
  'exact' | 'rounded-up' | 'rounded-down' | 'cut' | 'above-range' | 'below-range' | 'invalid' | 'unrepresentable';

export interface Stored {
  readonly value: Value;
  readonly fit: Fit;
}

const stored = (value: Value, fit: Fit = 'exact'): Stored => ({ value, fit });

/** `order` compares the stored value with the original. */
const roundingFit = (order: number): Fit => (order === 0 ? 'exact' : order > 0 ? 'rounded-up' : 'rounded-down');

const orderOf = (a: Integer, b: Integer): number => Number(a > b) - Number(a < b);

function withinRange(value: Integer, { min, max }: IntegerRange, fit: Fit): Stored {
  if (value > max) return stored(max, 'above-range');
  return value < min ? stored(min, 'below-range') : stored(value, fit);
}

function storeInteger(value: Value, from: SqlType, range: IntegerRange): Stored {
  if (classOf(from) === 'integer') return withinRange(value as Integer, range, 'exact');
  if (from.kind === 'float') {
    const rounded = roundHalfEven(value as number);
    return withinRange(integerFromDouble(rounded), range, roundingFit(rounded - (value as number)));
  }
  const exact = decimalReader(from)(value);
  const rounded = exact.round(0);
  return withinRange(rounded.units, range, roundingFit(rounded.compare(exact)));
}

function storeDecimal(exact: Decimal, to: DecimalType): Stored {
  if (to.unsigned && exact.sign < 0) return stored(new Decimal(0, to.scale), 'below-range');
  const rounded = exact.round(to.scale);
  const largest = Decimal.largest(to.precision, to.scale);
  if (rounded.units > largest.units) return stored(largest, 'above-range');
  if (-rounded.units > largest.units) return stored(largest.negate(), 'below-range');
  return stored(rounded, roundingFit(rounded.compare(exact)));
}

function storeFloat(value: number, to: FloatType): Stored {
  let limit = to.bytes === 4 ? MAX_FLOAT : Number.MAX_VALUE;
  let rounded = value;
  if (to.precision !== undefined && to.scale !== undefined) {
    const step = 10 ** to.scale;
    const whole = Math.floor(value);
    limit = Math.min(limit, 10 ** (to.precision - to.scale) - 1 / step);
    rounded = whole + roundHalfEven((value - whole) * step) / step;
  }
  const narrow = to.bytes === 4 ? Math.fround : Number;
  if (rounded > limit) return stored(narrow(limit), 'above-range');
  if (to.unsigned ? value < 0 : rounded < -limit) return stored(to.unsigned ? 0 : narrow(-limit), 'below-range');
  return stored(
    narrow(rounded),
    Math.abs(rounded - value) <= Math.abs(value) * Number.EPSILON ? 'exact' : roundingFit(rounded - value),
  );
}

function storeYear(value: Value, from: SqlType): Stored {
  const year = yearReader(from)(value);
  if (isTemporal(from)) return stored(year ?? 0, year === null ? 'invalid' : 'exact');
  const number = doubleReader(from)(value);
  if (year !== null) return stored(year, roundingFit(Math.round(number) - number));
  if (number > 2155) return stored(2155, 'above-range');
  return stored(0, number < 0 ? 'below-range' : 'invalid');
}

function storeBits(value: Value, from: SqlType, to: BitType): Stored {
  const range = { min: 0, max: canonical((1n << BigInt(to.bits)) - 1n) };
  if (from.kind !== 'string') return storeInteger(value, from, range);
  return withinRange(canonical(BigInt(`0x0${toHex(textReader(from, BINARY)(value))}`)), range, 'exact');
}

/** Marks a number that was read from a string holding more than that, or no number at all. */
function checkNumericText(value: Value, from: SqlType, result: Stored): Stored {
  if (from.kind !== 'string' || result.fit.endsWith('range')) return result;
  const prefix = numericPrefix(value as string);
  if (prefix === '') return stored(result.value, 'invalid');
  return prefix === (value as string).trim() ? result : stored(result.value, 'cut');
}

function cutToLength(text: string, to: StringType): string {
  const { charset, maxBytes } = to.collation;
  if (to.storage !== 'blob') return text.length <= to.length ? text : sliceCharacters(text, 0, to.length);
  if (text.length * maxBytes <= to.length || byteLength(text, charset) <= to.length) return text;
  return decodeText(encodeText(text, charset).slice(0, to.length), charset).replace(/\ufffd$/, '');
}

function isRepresentable(value: Value, from: SqlType, text: string, charset: string): boolean {
  if (typeof value !== 'string') return true;
  return isBinaryString(from) ? encodeText(text, charset) === value : canHold(charset, value);
}

function storeString(value: Value, from: SqlType, to: StringType): Stored {
  const text = textReader(from, to.collation)(value);
  const kept = cutToLength(text, to);
  if (to.collation === BINARY) {
    return stored(to.storage === 'fixed' ? kept.padEnd(to.length, '\0') : kept, kept === text ? 'exact' : 'cut');
  }
  const result = to.storage === 'fixed' ? trimTrailingSpaces(kept) : kept;
  if (!isRepresentable(value, from, text, to.collation.charset)) return stored(result, 'unrepresentable');
  return stored(result, kept === text || trimTrailingSpaces(text).length <= kept.length ? 'exact' : 'cut');
}

function storeMember(value: Value, from: SqlType, to: MemberType): Stored {
  const byNumber = (number: Integer, fallback = ''): Stored => {
    const text = memberText(to, number);
    return text === undefined ? stored(fallback, 'invalid') : stored(text);
  };
  if (isNumeric(from)) return byNumber(decimalReader(from)(value).toInteger('truncate'));
  const text = textReader(from, to.collation)(value);
  if (to.kind === 'set' && text === '') return stored('');
  const known = memberText(to, memberNumber(to, text)) ?? '';
  const labels = to.kind === 'enum' ? [text] : text.split(',');
  if (labels.every((label) => memberPosition(to, label) >= 0)) return stored(known);
  return /^\d{1,20}$/.test(text) ? byNumber(parseInteger(text), known) : stored(known, 'invalid');
}

function storeDatetime(value: Value, from: SqlType, to: TemporalType): Stored {
  const parsed = isTemporal(from) ? { value: datetimeReader(from)(value), cut: false } : datetimeParser(from)(value);
  const original = parsed?.value ?? null;
  const rounded = original === null ? null : roundDatetime(original, to.fractionDigits);
  if (original === null || rounded === null) return stored(ZERO_DATE, 'invalid');
  const result = to.kind === 'date' ? startOfDay(rounded) : rounded;
  const fit = parsed?.cut ? 'cut' : roundingFit(orderOf(result, original));
  if (to.kind !== 'timestamp' || result === ZERO_DATE) return stored(result, fit);
  const latest = addIntegers(MAX_TIMESTAMP, 1 - 10 ** (MAX_FRACTION_DIGITS - to.fractionDigits));
  return withinRange(result, { min: MIN_TIMESTAMP, max: latest }, fit);
}

function storeTime(value: Value, from: SqlType, to: TemporalType): Stored {
  const parsed = isTemporal(from) ? { value: timeReader(from)(value) ?? 0, cut: false } : timeParser(from)(value);
  if (!parsed) return stored(0, 'invalid');
  const rounded = roundTime(parsed.value, to.fractionDigits);
  if (clampTime(rounded) !== rounded) return stored(clampTime(rounded), rounded > 0 ? 'above-range' : 'below-range');
  return stored(rounded, parsed.cut ? 'cut' : roundingFit(rounded - parsed.value));
}

function storeJson(value: Value, from: SqlType): Stored {
  if (typeof value !== 'string') return stored(jsonReader(from)(value));
  const document = parseJson(textReader(from, DEFAULT_COLLATION)(value));
  return document ? stored(document) : stored(null, 'invalid');
}

/** What a column of type `to` would hold for the value, and how well that fits. Zero dates count as valid. */
export function storeValue(value: Value, from: SqlType, to: SqlType): Stored {
  if (value === null) return stored(null);
  switch (to.kind) {
    case 'integer':
      return checkNumericText(value, from, storeInteger(value, from, integerRange(to)));
    case 'decimal':
      return checkNumericText(value, from, storeDecimal(decimalReader(from)(value), to));
    case 'float':
      return checkNumericText(value, from, storeFloat(doubleReader(from)(value), to));
    case 'year':
      return checkNumericText(value, from, storeYear(value, from));
    case 'bit':
      return storeBits(value, from, to);
    case 'string':
      return storeString(value, from, to);
    case 'enum':
    case 'set':
      return storeMember(value, from, to);
    case 'date':
    case 'datetime':
    case 'timestamp':
      return storeDatetime(value, from, to);
    case 'time':
      return storeTime(value, from, to);
    case 'json':
      return storeJson(value, from);
    case 'geometry':
      return storeString(value, from, LONGBLOB);
    case 'null':
    case 'row':
      return stored(value);
  }
}

/** Reads a value back from its text or result form. Undefined if the text is no value of the type. */
export function parseValue(text: string, type: SqlType): Value | undefined {
  const isBytes = type.kind === 'bit' || isBinaryString(type);
  if (isBytes && /^0x[0-9a-f]*$/i.test(text)) return storeValue(fromHex(text.slice(2)), LONGBLOB, type).value;
  if (type.kind === 'bit' && /^\d{1,20}$/.test(text)) return parseInteger(text);
  if (type.kind === 'enum' && text === '') return '';
  const { value, fit } = storeValue(text, LONGTEXT, type);
  return fit === 'invalid' ? undefined : value;
}
