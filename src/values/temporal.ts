import { addIntegers, multiplyIntegers } from './integer.js';
import type { Integer } from './value.js';

export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const MAX_TIME = 838 * HOUR + 59 * MINUTE + 59 * SECOND;
export const MAX_FRACTION_DIGITS = 6;

// A year has 13 months of 32 days, so that zero months and days have a place in the order.
// Counting from 2000 keeps the years 1750 to 2249 within the safe integers.
const MONTH_SLOTS = 32;
const YEAR_SLOTS = 13 * MONTH_SLOTS;
const CENTRE = 2000 * YEAR_SLOTS;
const BIG_DAY = BigInt(DAY);

/** The day number of 1970-01-01, and of 9999-12-31. */
const UNIX_EPOCH_DAY = 719_528;
const LAST_DAY = 3_652_424;
const MONTH_LENGTHS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export interface DatetimeParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Microseconds since midnight. */
  readonly time: number;
}

export interface ClockParts {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

export const packDatetime = (year: number, month: number, day: number, time = 0): Integer =>
  addIntegers(multiplyIntegers(year * YEAR_SLOTS + month * MONTH_SLOTS + day - CENTRE, DAY), time);

export const ZERO_DATE = packDatetime(0, 0, 0);
export const MIN_TIMESTAMP = packDatetime(1970, 1, 1, SECOND);
export const MAX_TIMESTAMP = packDatetime(2038, 1, 19, 3 * HOUR + 14 * MINUTE + 8 * SECOND - 1);

export function timeOfDay(value: Integer): number {
  const rest = typeof value === 'number' ? value - Math.floor(value / DAY) * DAY : Number(value % BIG_DAY);
  return rest < 0 ? rest + DAY : rest + 0;
}

export const startOfDay = (value: Integer): Integer => addIntegers(value, -timeOfDay(value));

export function unpackDatetime(value: Integer): DatetimeParts {
  const time = timeOfDay(value);
  const slot = Math.round((Number(value) - time) / DAY) + CENTRE;
  const inYear = slot % YEAR_SLOTS;
  return { year: (slot - inYear) / YEAR_SLOTS, month: inYear >> 5, day: inYear & 31, time };
}

export const packClock = (hour: number, minute: number, second: number, microsecond = 0): number =>
  hour * HOUR + minute * MINUTE + second * SECOND + microsecond;

/** The parts of a TIME or a time of day, without its sign. */
export function unpackClock(time: number): ClockParts {
  const size = Math.abs(time);
  return {
    hour: Math.floor(size / HOUR),
    minute: Math.floor(size / MINUTE) % 60,
    second: Math.floor(size / SECOND) % 60,
    microsecond: size % SECOND,
  };
}

export const clampTime = (time: number): number => Math.max(-MAX_TIME, Math.min(time, MAX_TIME));

const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || (year % 400 === 0 && year !== 0));

export const daysInMonth = (year: number, month: number): number =>
  month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month];

/** Whether the month or the day is zero, as in the zero date. */
export function hasZeroPart(value: Integer): boolean {
  const { month, day } = unpackDatetime(value);
  return month === 0 || day === 0;
}

/** As TO_DAYS counts: 0000-01-01 is day 1. */
export function dayNumber(year: number, month: number, day: number): number {
  let days = 365 * year + day;
  for (let earlier = 1; earlier < month; earlier++) days += MONTH_LENGTHS[earlier];
  const through = Math.max(0, month > 2 ? year : year - 1);
  return days + Math.floor(through / 4) - Math.floor(through / 100) + Math.floor(through / 400);
}

export function dayNumberOf(value: Integer): number {
  const { year, month, day } = unpackDatetime(value);
  return dayNumber(year, month, day);
}

/** Null outside the years 0 to 9999. */
export function fromDayNumber(days: number, time = 0): Integer | null {
  if (!(days >= 1 && days <= LAST_DAY)) return null;
  let year = Math.floor(days / 365.2425) + 1;
  while (dayNumber(year, 1, 1) > days) year--;
  let day = days - dayNumber(year, 1, 0);
  let month = 1;
  for (; day > daysInMonth(year, month); month++) day -= daysInMonth(year, month);
  return packDatetime(year, month, day, time);
}

/** Null for a date with a zero part, and outside the years 0 to 9999. */
export function addDuration(value: Integer, days: number, microseconds: number): Integer | null {
  const { year, month, day, time } = unpackDatetime(value);
  if (month === 0 || day === 0) return null;
  const carried = Math.floor((time + microseconds) / DAY);
  return fromDayNumber(dayNumber(year, month, day) + days + carried, time + microseconds - carried * DAY);
}

/** The day moves back to the month's last where it must. Null as for `addDuration`. */
export function addMonths(value: Integer, months: number): Integer | null {
  const { year, month, day, time } = unpackDatetime(value);
  const total = year * 12 + month - 1 + months;
  if (month === 0 || day === 0 || total < 0 || total >= 120_000) return null;
  const newYear = Math.floor(total / 12);
  const newMonth = (total % 12) + 1;
  return packDatetime(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)), time);
}

/** `a - b` in microseconds. */
export const microsecondsBetween = (a: Integer, b: Integer): Integer =>
  addIntegers(multiplyIntegers(dayNumberOf(a) - dayNumberOf(b), DAY), timeOfDay(a) - timeOfDay(b));

export const fromUnixMicroseconds = (microseconds: number): Integer | null =>
  fromDayNumber(UNIX_EPOCH_DAY + Math.floor(microseconds / DAY), timeOfDay(microseconds));

export function roundTime(time: number, fractionDigits: number): number {
  const step = 10 ** (MAX_FRACTION_DIGITS - fractionDigits);
  return Math.sign(time) * Math.round(Math.abs(time) / step) * step + 0;
}

/** Null if rounding up has no next day to go to. */
export function roundDatetime(value: Integer, fractionDigits: number): Integer | null {
  const time = timeOfDay(value);
  const change = roundTime(time, fractionDigits) - time;
  if (change === 0) return value;
  return time + change < DAY ? addIntegers(value, change) : addDuration(value, 0, change);
}

export const padded = (value: number, width: number): string => String(value).padStart(width, '0');

export function formatDate(value: Integer): string {
  const { year, month, day } = unpackDatetime(value);
  return `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

export function formatTime(time: number, fractionDigits: number): string {
  const { hour, minute, second, microsecond } = unpackClock(time);
  const fraction = fractionDigits > 0 ? `.${padded(microsecond, 6).slice(0, fractionDigits)}` : '';
  return `${time < 0 ? '-' : ''}${padded(hour, 2)}:${padded(minute, 2)}:${padded(second, 2)}${fraction}`;
}

export const formatDatetime = (value: Integer, fractionDigits: number): string =>
  `${formatDate(value)} ${formatTime(timeOfDay(value), fractionDigits)}`;
