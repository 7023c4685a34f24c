import { SqlError } from '../../support/errors.js';
import { datetimeParser } from '../../values/convert.js';
import { divideIntegers, integerFromDouble } from '../../values/integer.js';
import {
  addDuration,
  addMonths,
  clampTime,
  DAY,
  formatDate,
  formatDatetime,
  HOUR,
  microsecondsBetween,
  MINUTE,
  SECOND,
  timeOfDay,
  unpackDatetime,
} from '../../values/temporal.js';
import { fullYear } from '../../values/temporal-parse.js';
import { BIGINT, DATE, isTemporal, scaleOf, temporalType } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Integer } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import {
  calendarDate,
  count,
  datetime,
  decimal,
  freshText,
  ownText,
  prepared,
  reading,
  refined,
  scalar,
  time,
  type Parameter,
} from './signature.js';

interface Interval {
  readonly months: number;
  readonly days: number;
  readonly microseconds: number;
}

const MONTHS_IN = new Map([
  ['year', 12],
  ['quarter', 3],
  ['month', 1],
]);
const MICROSECONDS_IN = new Map([
  ['week', 7 * DAY],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
  ['second', SECOND],
  ['microsecond', 1],
]);
const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'microsecond'];
const DATE_UNITS = new Set(['year', 'quarter', 'month', 'week', 'day', 'year_month']);

/** `day_minute` has the fields day, hour and minute. */
export function unitFields(unit: string): string[] {
  const [first, last] = unit.split('_');
  return last === undefined ? [first] : FIELDS.slice(FIELDS.indexOf(first), FIELDS.indexOf(last) + 1);
}

/** Whole days are kept apart from the rest, so that long intervals stay exact. */
function intervalOf(fields: readonly string[], amounts: readonly number[]): Interval {
  const interval = { months: 0, days: 0, microseconds: 0 };
  fields.forEach((field, at) => {
    const size = MICROSECONDS_IN.get(field);
    if (size === undefined) interval.months += amounts[at] * (MONTHS_IN.get(field) ?? 0);
    else if (size >= DAY) interval.days += amounts[at] * (size / DAY);
    else {
      interval.days += Math.trunc(amounts[at] / (DAY / size));
      interval.microseconds += (amounts[at] % (DAY / size)) * size;
    }
  });
  return interval;
}

/** Any punctuation separates the numbers, and those missing are the leftmost. */
function parseInterval(source: string, fields: readonly string[], sign: number): Interval | null {
  const numbers = source.match(/\d+/g) ?? [];
  if (numbers.length > fields.length) return null;
  const written = [...Array<string>(fields.length - numbers.length).fill('0'), ...numbers];
  const direction = source.trimStart().startsWith('-') ? -sign : sign;
  const amounts = written.map(
    (digits, at) => direction * Number(fields[at] === 'microsecond' ? digits.padEnd(6, '0') : digits),
  );
  return intervalOf(fields, amounts);
}

function intervalParameter(unit: string, sign: number): Parameter<Interval | null> {
  const fields = unitFields(unit);
  if (fields.length > 1) return prepared(ownText, (source) => parseInterval(source, fields, sign));
  if (unit !== 'second') return prepared(count, (amount) => intervalOf(fields, [sign * amount]));
  const microseconds = refined(decimal, (seconds) => Number(seconds.round(6, 'truncate').units));
  return prepared(microseconds, (amount) => intervalOf(['microsecond'], [sign * amount]));
}

const shift = (date: Integer, { months, days, microseconds }: Interval): Integer | null =>
  months === 0 ? addDuration(date, days, microseconds) : addMonths(date, months);

function shiftedType([{ type }, amount]: readonly Expr[], unit = 'day'): SqlType {
  if (!isTemporal(type)) return { ...freshText(29), storage: 'fixed' };
  if (type.kind === 'date' && DATE_UNITS.has(unit)) return DATE;
  const added = unit.endsWith('microsecond') ? 6 : unit === 'second' ? (scaleOf(amount.type) ?? 6) : 0;
  const staysTime =
    type.kind === 'time' && !DATE_UNITS.has(unit) && (!unit.startsWith('day') || unit === 'day_microsecond');
  return temporalType(staysTime ? 'time' : 'datetime', Math.max(type.fractionDigits, added));
}

/** A string stays a string, with a time of day only if it or the unit has one. */
function shifter({ type, modifier: unit = 'day' }: Call, sign: number): FunctionDefinition {
  const interval = intervalParameter(unit, sign);
  if (type.kind === 'time') {
    return scalar([time, interval], type, (start, by) => {
      const result = by && start + by.days * DAY + by.microseconds;
      return result !== null && clampTime(result) === result ? result : null;
    });
  }
  if (type.kind !== 'string') return scalar([datetime, interval], type, (start, by) => by && shift(start, by));
  return scalar([reading(datetimeParser), interval], type, (start, by) => {
    const result = by && shift(start.value, by);
    if (result === null) return null;
    if (!start.hasTime && DATE_UNITS.has(unit)) return formatDate(result);
    return formatDatetime(result, timeOfDay(result) % SECOND === 0 ? 0 : 6);
  });
}

const shifting = (operator: '+' | '-'): FunctionDefinition => ({
  arity: [2, 2],
  type: shiftedType,
  internal: true,
  nullable: true,
  print: ([start, amount], { modifier }) => `(${start} ${operator} interval ${amount} ${modifier})`,
  compile: (call, compiler) => shifter(call, operator === '+' ? 1 : -1).compile!(call, compiler),
});

function wholeMonthsBetween(from: Integer, to: Integer): number {
  if (from > to) return -wholeMonthsBetween(to, from);
  const [start, end] = [unpackDatetime(from), unpackDatetime(to)];
  const short = end.day < start.day || (end.day === start.day && end.time < start.time);
  return (end.year - start.year) * 12 + end.month - start.month - (short ? 1 : 0);
}

function unitsBetween(from: Integer, to: Integer, { modifier: unit = '' }: Call): Integer {
  const size = MICROSECONDS_IN.get(unit);
  if (size !== undefined) return divideIntegers(microsecondsBetween(to, from), size);
  return divideIntegers(wholeMonthsBetween(from, to), MONTHS_IN.get(unit) ?? 1);
}

/** Months since the year 0, for a period written YYMM or YYYYMM. */
function periodMonths(period: number, call: Call): number {
  const [year, month] = [Math.floor(period / 100), period % 100];
  if (period <= 0 || month < 1 || month > 12) {
    throw new SqlError(1210, `${call.name.toUpperCase()} needs a period written as YYMM or YYYYMM`);
  }
  return (year < 100 ? fullYear(year) : year) * 12 + month - 1;
}

export const INTERVAL_FUNCTIONS: FunctionFamily = {
  date_add_interval: shifting('+'),
  date_sub_interval: shifting('-'),
  period_add: scalar([count, count], BIGINT, (period, added, call) => {
    const months = periodMonths(period, call) + added;
    return integerFromDouble(Math.floor(months / 12) * 100 + (months % 12) + 1);
  }),
  period_diff: scalar([count, count], BIGINT, (a, b, call) =>
    integerFromDouble(periodMonths(a, call) - periodMonths(b, call)),
  ),
  timestampdiff: scalar([calendarDate, calendarDate], BIGINT, unitsBetween, {
    nullable: true,
    print: ([from, to], { modifier = '' }) => `timestampdiff(${modifier.toUpperCase()},${from},${to})`,
  }),
};
