import type { Decimal } from './decimal.js';
import {
  addDuration,
  DAY,
  daysInMonth,
  HOUR,
  MAX_FRACTION_DIGITS,
  packClock,
  packDatetime,
  SECOND,
  timeOfDay,
  ZERO_DATE,
} from './temporal.js';
import type { Integer } from './value.js';

export interface ParsedTemporal<T extends Integer = Integer> {
  readonly value: T;
  readonly hasTime: boolean;
  /** As written, at most 6. */
  readonly fractionDigits: number;
  /** Text was left over after the value. */
  readonly cut: boolean;
}

const PUNCTUATION = '[!-/:-@[-`{-~]+';
const DELIMITED = new RegExp(
  `^(\\d{1,4})${PUNCTUATION}(\\d{1,2})${PUNCTUATION}(\\d{1,2})(?!\\d)` +
    `(?:(?:T|[\\s!-/:-@[-\`{-~]+)(\\d{1,2})(?:${PUNCTUATION}(\\d{1,2})(?:${PUNCTUATION}(\\d{1,2})` +
    `(?:\\.(\\d*))?([+-]\\d\\d:\\d\\d)?)?)?)?`,
);
const COMPACT = /^(\d{5,})(?:T(\d{6}))?(?:\.(\d*))?/;
const CLOCK = /^(-)?(?:(\d+) +(?=\d))?(\d*)(?::(\d+)(?::(\d+))?)?(?:\.(\d*))?/;
/** Shorter text cannot hold both a date and a time. */
const SHORTEST_DATETIME = 12;

/** Two-digit years stand for 1970 to 2069. */
export const fullYear = (year: number): number => year + (year < 70 ? 2000 : 1900);

/** Zero months and days pass; a day that its month lacks does not. */
export function checkedDatetime(year: number, month: number, day: number, time: number): Integer | null {
  if (!(year <= 9999 && month <= 12 && day <= (month === 0 ? 31 : daysInMonth(year, month)) && time >= 0)) return null;
  if (time < DAY) return packDatetime(year, month, day, time);
  return addDuration(packDatetime(year, month, day), 0, time);
}

const checkedClock = (hour: number, minute: number, second: number): number =>
  hour < 24 && minute < 60 && second < 60 ? packClock(hour, minute, second) : NaN;

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}

/** Reads exactly `YYYY-MM-DD` or `YYYY-MM-DD hh:mm:ss`, as nearly all data is written. */
function parseCanonicalDatetime(text: string): Integer | null {
  if ((text.length !== 10 && text.length !== 19) || text[4] !== '-' || text[7] !== '-') return null;
  let time = 0;
  if (text.length === 19) {
    if (text[10] !== ' ' || text[13] !== ':' || text[16] !== ':') return null;
    time = checkedClock(twoDigits(text, 11), twoDigits(text, 14), twoDigits(text, 17));
  }
  return checkedDatetime(twoDigits(text, 0) * 100 + twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8), time);
}

const microsecondsOf = (fraction: string): number => Math.round(Number(fraction.slice(0, 7).padEnd(7, '0')) / 10);

/** `fields`: year, month, day, then as many of hour, minute and second as were written. */
function fromFields(fields: readonly (string | undefined)[], fraction: string, cut: boolean): ParsedTemporal | null {
  const [written, month, day, hour, minute, second] = fields.map((field) => Number(field ?? 0)).concat(0, 0, 0, 0);
  const time = checkedClock(hour, minute, second) + microsecondsOf(fraction);
  const year = fields[0]?.length === 2 && written + month + day + time > 0 ? fullYear(written) : written;
  const value = checkedDatetime(year, month, day, time);
  const fractionDigits = Math.min(fraction.length, MAX_FRACTION_DIGITS);
  return value === null ? null : { value, hasTime: fields[3] !== undefined, fractionDigits, cut };
}

function fromDigits(digits: string, fraction: string, cut: boolean): ParsedTemporal | null {
  const yearLength = digits.length === 8 || digits.length >= 14 ? 4 : 2;
  const fields = [digits.slice(0, yearLength)];
  for (let at = yearLength; at < digits.length && fields.length < 6; at += 2) fields.push(digits.slice(at, at + 2));
  return fromFields(fields, fields.length === 6 ? fraction : '', cut || digits.length > 14);
}

/** Microseconds east of UTC for `+05:30`; null if it is no offset that MySQL allows. */
export function parseZoneOffset(text: string): number | null {
  const match = /^([+-])(\d{1,2}):([0-5]\d)$/.exec(text);
  if (!match) return null;
  const offset = packClock(Number(match[2]), Number(match[3]), 0) * (match[1] === '-' ? -1 : 1);
  return offset > -14 * HOUR && offset <= 14 * HOUR ? offset : null;
}

function inUtc(parsed: ParsedTemporal, zone: string): ParsedTemporal | null {
  const offset = parseZoneOffset(zone);
  const value = offset === null ? null : addDuration(parsed.value, 0, -offset);
  return value === null ? null : { ...parsed, value };
}

/** Reads a date or datetime as leniently as MySQL: any punctuation or none, short fields, two-digit years. */
export function parseDatetime(source: string): ParsedTemporal | null {
  const value = parseCanonicalDatetime(source);
  if (value !== null) return { value, hasTime: source.length > 10, fractionDigits: 0, cut: false };
  const text = source.trim();
  const delimited = DELIMITED.exec(text);
  if (delimited) {
    const parsed = fromFields(delimited.slice(1, 7), delimited[7] ?? '', delimited[0].length < text.length);
    return parsed && delimited[8] ? inUtc(parsed, delimited[8]) : parsed;
  }
  const compact = COMPACT.exec(text);
  return compact && fromDigits(compact[1] + (compact[2] ?? ''), compact[3] ?? '', compact[0].length < text.length);
}

/** Reads YYMMDD, YYYYMMDD, YYMMDDhhmmss or YYYYMMDDhhmmss. */
export function datetimeFromNumber(number: Decimal): ParsedTemporal | null {
  if (number.isZero) return { value: ZERO_DATE, hasTime: false, fractionDigits: 0, cut: false };
  const [digits, fraction = ''] = number.toString().split('.');
  const width = [6, 8, 12, 14].find((length) => digits.length <= length);
  if (number.sign < 0 || width === undefined || Number(digits) < 101) return null;
  return fromDigits(digits.padStart(width, '0'), fraction, false);
}

/** Reads `[-][D ]hh:mm[:ss]`, `hhmmss` or a datetime. The value may lie beyond TIME's range. */
export function parseTime(source: string): ParsedTemporal<number> | null {
  const text = source.trim();
  const datetime = text.length >= SHORTEST_DATETIME ? parseDatetime(text) : null;
  if (datetime?.hasTime) return { ...datetime, value: timeOfDay(datetime.value) };
  const match = CLOCK.exec(text);
  if (!match || (match[3] === '' && !match[4] && !match[6])) return null;
  const [matched, sign, days, first, minutes, seconds, fraction = ''] = match;
  const lead = Math.min(Number(first), Number.MAX_SAFE_INTEGER);
  const [hour, minute, second] =
    days === undefined && minutes === undefined
      ? [Math.floor(lead / 10_000), Math.floor(lead / 100) % 100, lead % 100]
      : [Number(days ?? 0) * 24 + lead, Number(minutes ?? 0), Number(seconds ?? 0)];
  if (minute > 59 || second > 59) return null;
  const size = hour * HOUR + (minute * 60 + second) * SECOND + microsecondsOf(fraction);
  const fractionDigits = Math.min(fraction.length, MAX_FRACTION_DIGITS);
  return { value: sign ? 0 - size : size, hasTime: true, fractionDigits, cut: matched.length < text.length };
}
