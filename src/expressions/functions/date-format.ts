import { hasZeroPart, padded, unpackClock, unpackDatetime, ZERO_DATE, type ClockParts } from '../../values/temporal.js';
import { displayLength } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Integer } from '../../values/value.js';
import type { Expr } from '../expression.js';
import { DAY_NAMES, dayOfYear, MONTH_NAMES, weekdayOf, weekOf } from './calendar.js';
import type { FunctionFamily } from './definition.js';
import { datetime, freshText, NULLABLE, scalar, time, unicodeText, writtenText } from './signature.js';

const SPECIFIER = /%(.)/gs;

const twoDigits = (value: number): string => padded(value, 2);
const twelveHour = ({ hour }: ClockParts): number => ((hour + 11) % 12) + 1;
const meridiem = ({ hour }: ClockParts): string => (hour % 24 < 12 ? 'AM' : 'PM');
const clockText = (hour: number, { minute, second }: ClockParts): string =>
  [hour, minute, second].map(twoDigits).join(':');
const ordinal = (day: number): string =>
  `${day}${(Math.floor(day / 10) !== 1 && ['th', 'st', 'nd', 'rd'][day % 10]) || 'th'}`;

const CLOCK_SPECIFIERS: Partial<Record<string, (clock: ClockParts) => string | number>> = {
  f: ({ microsecond }) => padded(microsecond, 6),
  H: ({ hour }) => twoDigits(hour),
  h: (clock) => twoDigits(twelveHour(clock)),
  I: (clock) => twoDigits(twelveHour(clock)),
  i: ({ minute }) => twoDigits(minute),
  k: ({ hour }) => hour,
  l: twelveHour,
  p: meridiem,
  r: (clock) => `${clockText(twelveHour(clock), clock)} ${meridiem(clock)}`,
  S: ({ second }) => twoDigits(second),
  s: ({ second }) => twoDigits(second),
  T: (clock) => clockText(clock.hour, clock),
};

type DateSpecifier = (date: Integer) => string | number | undefined;

const onCalendar =
  (specifier: DateSpecifier): DateSpecifier =>
  (date) =>
    hasZeroPart(date) ? undefined : specifier(date);
const weekNumber = (mode: number): DateSpecifier => onCalendar((date) => twoDigits(weekOf(date, mode).week));
const weekYear = (mode: number): DateSpecifier => onCalendar((date) => padded(weekOf(date, mode).year, 4));

/** Undefined where the date lacks the part, which makes the whole result NULL. */
const DATE_SPECIFIERS: Partial<Record<string, DateSpecifier>> = {
  a: onCalendar((date) => DAY_NAMES[weekdayOf(date)].slice(0, 3)),
  b: (date) => MONTH_NAMES[unpackDatetime(date).month - 1]?.slice(0, 3),
  c: (date) => unpackDatetime(date).month,
  D: (date) => ordinal(unpackDatetime(date).day),
  d: (date) => twoDigits(unpackDatetime(date).day),
  e: (date) => unpackDatetime(date).day,
  j: onCalendar((date) => padded(dayOfYear(date), 3)),
  M: (date) => MONTH_NAMES[unpackDatetime(date).month - 1],
  m: (date) => twoDigits(unpackDatetime(date).month),
  U: weekNumber(0),
  u: weekNumber(1),
  V: weekNumber(2),
  v: weekNumber(3),
  W: onCalendar((date) => DAY_NAMES[weekdayOf(date)]),
  w: onCalendar((date) => (weekdayOf(date) + 1) % 7),
  X: weekYear(2),
  x: weekYear(3),
  Y: (date) => padded(unpackDatetime(date).year, 4),
  y: (date) => twoDigits(unpackDatetime(date).year % 100),
};

function fill(format: string, date: Integer, clock: ClockParts): string | null {
  let complete = format !== '';
  const filled = format.replace(SPECIFIER, (_, letter: string) => {
    const ofDate = DATE_SPECIFIERS[letter];
    const part = ofDate ? ofDate(date) : (CLOCK_SPECIFIERS[letter]?.(clock) ?? letter);
    complete &&= part !== undefined;
    return String(part);
  });
  return complete ? filled : null;
}

export const formatDateAs = (date: Integer, format: string): string | null =>
  fill(format, date, unpackClock(unpackDatetime(date).time));

function formatTimeAs(value: number, format: string): string | null {
  const filled = fill(format, ZERO_DATE, unpackClock(value));
  return filled !== null && value < 0 ? `-${filled}` : filled;
}

/** The room that MySQL leaves for each specifier; 1 for any other. */
const WIDTHS = Object.entries({ MW: 64, ab: 32, r: 11, T: 8, Hk: 7, f: 6, DYxX: 4, j: 3, UuVvymdhIilpSsce: 2 });

export function formattedType([, format]: readonly Expr[]): SqlType {
  const widen = (_: string, letter: string): string =>
    ' '.repeat(WIDTHS.find(([letters]) => letters.includes(letter))?.[1] ?? 1);
  return freshText(writtenText(format)?.replace(SPECIFIER, widen).length ?? displayLength(format.type) * 10);
}

/** The date, time and datetime formats of each standard. */
const STANDARDS = new Map([
  ['usa', ['%m.%d.%Y', '%h:%i:%s %p', '%Y-%m-%d %H.%i.%s']],
  ['jis', ['%Y-%m-%d', '%H:%i:%s', '%Y-%m-%d %H:%i:%s']],
  ['iso', ['%Y-%m-%d', '%H:%i:%s', '%Y-%m-%d %H:%i:%s']],
  ['eur', ['%d.%m.%Y', '%H.%i.%s', '%Y-%m-%d %H.%i.%s']],
  ['internal', ['%Y%m%d', '%H%i%s', '%Y%m%d%H%i%s']],
]);

export const DATE_FORMAT_FUNCTIONS: FunctionFamily = {
  date_format: scalar([datetime, unicodeText], formattedType, formatDateAs, NULLABLE),
  get_format: scalar(
    [unicodeText],
    freshText(17),
    (standard, { modifier }) =>
      STANDARDS.get(standard.toLowerCase())?.[modifier === 'date' ? 0 : modifier === 'time' ? 1 : 2] ?? null,
    { nullable: true, print: ([standard], { modifier = '' }) => `get_format(${modifier.toUpperCase()}, ${standard})` },
  ),
  time_format: scalar([time, unicodeText], formattedType, formatTimeAs, NULLABLE),
};
