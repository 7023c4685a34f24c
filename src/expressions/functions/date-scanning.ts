import { addIntegers } from '../../values/integer.js';
import { DAY, dayNumber, fromDayNumber, hasZeroPart, packClock } from '../../values/temporal.js';
import { checkedDatetime, fullYear } from '../../values/temporal-parse.js';
import { DATE, temporalType } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';
import { DAY_NAMES, firstWeekStart, MONTH_NAMES } from './calendar.js';
import type { FunctionFamily } from './definition.js';
import { NULLABLE, scalar, unicodeText, writtenText } from './signature.js';

type Field =
  | 'year'
  | 'month'
  | 'day'
  | 'hour'
  | 'twelveHour'
  | 'afternoon'
  | 'minute'
  | 'second'
  | 'microsecond'
  | 'dayOfYear'
  | 'weekday'
  | 'week'
  | 'weekMode';
type Fields = Partial<Record<Field, number>>;

/** What a specifier matches, and the fields that the match gives; NaN where it is no such field. */
type Scanner = readonly [RegExp, (matched: string) => Fields];

const number = (field: Field, more?: Fields): Scanner => [/^\d\d?/, (digits) => ({ [field]: Number(digits), ...more })];

function named(field: Field, names: readonly string[], first: number): Scanner {
  const positionOf = (word: string): number =>
    names.findIndex((name) => name.toLowerCase().startsWith(word.toLowerCase()));
  return [/^[a-z]{3,}/i, (word) => ({ [field]: positionOf(word) < 0 ? NaN : positionOf(word) + first })];
}

const year = (pattern: RegExp): Scanner => [
  pattern,
  (digits) => ({ year: digits.length <= 2 ? fullYear(Number(digits)) : Number(digits) }),
];

const SCANNERS = new Map<string, Scanner>(
  Object.entries<Scanner>({
    YXx: year(/^\d{1,4}/),
    y: year(/^\d\d?/),
    mc: number('month'),
    Mb: named('month', MONTH_NAMES, 1),
    de: number('day'),
    D: [/^\d\d?.{0,2}/, (matched) => ({ day: parseInt(matched, 10) })],
    j: [/^\d{1,3}/, (digits) => ({ dayOfYear: Number(digits) })],
    Wa: named('weekday', DAY_NAMES, 0),
    w: [/^[0-6]/, (digit) => ({ weekday: (Number(digit) + 6) % 7 })],
    UV: number('week', { weekMode: 0 }),
    uv: number('week', { weekMode: 1 }),
    Hk: number('hour'),
    hIl: number('twelveHour'),
    p: [/^[ap]m/i, (matched) => ({ afternoon: Number(/p/i.test(matched)) })],
    i: number('minute'),
    sS: number('second'),
    f: [/^\d{1,6}/, (digits) => ({ microsecond: Number(digits.padEnd(6, '0')) })],
    '#': [/^\d*/, () => ({})],
    '@': [/^[a-z]*/i, () => ({})],
    '.': [/^[!-/:-@[-`{-~]*/, () => ({})],
  }).flatMap(([letters, scanner]) => Array.from(letters, (letter) => [`%${letter}`, scanner] as const)),
);

const tokensOf = (format: string): string[] =>
  (format.match(/%.|\S/gs) ?? []).flatMap((token) =>
    token === '%T' ? tokensOf('%H:%i:%s') : token === '%r' ? tokensOf('%I:%i:%s%p') : token,
  );

/** Spaces never matter, and the text may end before the format does. */
function scan(source: string, format: string): Fields | null {
  const fields: Fields = {};
  let rest = source;
  for (const token of tokensOf(format)) {
    rest = rest.trimStart();
    if (rest === '') break;
    const scanner = SCANNERS.get(token);
    const matched = scanner ? scanner[0].exec(rest)?.[0] : rest.startsWith(token) ? token : undefined;
    if (matched === undefined) return null;
    Object.assign(fields, scanner?.[1](matched));
    rest = rest.slice(matched.length);
  }
  return Object.values(fields).some(Number.isNaN) ? null : fields;
}

function clockOf({ hour = 0, twelveHour, afternoon, minute = 0, second = 0, microsecond }: Fields): number | null {
  if (twelveHour === undefined ? afternoon !== undefined : twelveHour < 1 || twelveHour > 12) return null;
  const hours = twelveHour === undefined ? hour : (twelveHour % 12) + (afternoon ?? 0) * 12;
  return hours < 24 && minute < 60 && second < 60 ? packClock(hours, minute, second, microsecond) : null;
}

function dateOf({ year = 0, month = 0, day = 0, dayOfYear, week, weekday, weekMode = 0 }: Fields): Integer | null {
  if (week !== undefined && weekday !== undefined) {
    return fromDayNumber(firstWeekStart(year, weekMode) + (week - 1) * 7 + ((weekday + 1 - weekMode) % 7));
  }
  return dayOfYear ? fromDayNumber(dayNumber(year, 1, dayOfYear)) : checkedDatetime(year, month, day, 0);
}

function stringToDate(source: string, format: string, { type }: Call): Value {
  const fields = scan(source, format);
  const clock = fields && clockOf(fields);
  if (!fields || clock === null) return null;
  if (type.kind === 'time') return (fields.day ?? 0) * DAY + clock;
  const date = dateOf(fields);
  return date === null || hasZeroPart(date) ? null : addIntegers(date, clock);
}

function scannedType([, format]: readonly Expr[]): SqlType {
  const written = writtenText(format);
  if (written === undefined) return temporalType('datetime', 6);
  if (!/%[HISThiklrsf]/.test(written)) return DATE;
  return temporalType(/%[MVUXYWabcjmvuxyw]/.test(written) ? 'datetime' : 'time', written.includes('%f') ? 6 : 0);
}

export const DATE_SCANNING_FUNCTIONS: FunctionFamily = {
  str_to_date: scalar([unicodeText, unicodeText], scannedType, stringToDate, NULLABLE),
};
