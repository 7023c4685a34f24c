import { SqlError, unsupported } from '../../support/errors.js';
import { datetimeParser, timeReader } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { addIntegers } from '../../values/integer.js';
import {
  addDuration,
  clampTime,
  dayNumber,
  daysInMonth,
  formatDatetime,
  formatTime,
  fromDayNumber,
  fromUnixMicroseconds,
  hasZeroPart,
  MAX_FRACTION_DIGITS,
  microsecondsBetween,
  packClock,
  packDatetime,
  SECOND,
  startOfDay,
  timeOfDay,
  unpackDatetime,
  ZERO_DATE,
} from '../../values/temporal.js';
import { fullYear, parseZoneOffset } from '../../values/temporal-parse.js';
import { BIGINT, DATE, decimalType, hasDate, isTemporal, scaleOf, temporalType } from '../../values/type-info.js';
import type { SqlType, TemporalType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';
import { formatDateAs, formattedType } from './date-format.js';
import type { Compiler, FunctionDefinition, FunctionFamily } from './definition.js';
import {
  calendarDate,
  count,
  datetime,
  decimal,
  fractionDigitsOf,
  freshText,
  NULLABLE,
  optional,
  reading,
  scalar,
  time,
  unicodeText,
  writtenInteger,
} from './signature.js';

const UNIX_EPOCH = packDatetime(1970, 1, 1);
/** 3001-01-18 23:59:59. */
const LAST_UNIX_SECOND = 32_536_771_199;

const finestOf =
  (kind: TemporalType['kind']) =>
  (args: readonly Expr[]): SqlType =>
    temporalType(kind, Math.max(...args.map(fractionDigitsOf)));

const ofSeconds = (kind: TemporalType['kind'], seconds: Expr): SqlType =>
  temporalType(kind, scaleOf(seconds.type) ?? 6);

const inMicroseconds = (seconds: Decimal): number => Number(seconds.round(6).units);

function statementStart(compiler: Compiler): Integer {
  const { now } = compiler.environment;
  if (now === undefined) throw unsupported('reading the current time here');
  return now;
}

const current = (kind: TemporalType['kind'], varies: 'statement' | 'row' = 'statement'): FunctionDefinition => ({
  arity: [0, kind === 'date' ? 0 : 1],
  type([digits]) {
    const fractionDigits = writtenInteger(digits) ?? 0;
    if (fractionDigits > MAX_FRACTION_DIGITS) throw new SqlError(1426, 'A time has at most 6 fractional digits');
    return temporalType(kind, Math.max(0, fractionDigits));
  },
  nullable: false,
  varies,
  compile({ type }, compiler) {
    const start = statementStart(compiler);
    const now = addIntegers(start, -(timeOfDay(start) % 10 ** (MAX_FRACTION_DIGITS - (scaleOf(type) ?? 0))));
    const value = kind === 'date' ? startOfDay(now) : kind === 'time' ? timeOfDay(now) : now;
    return () => value;
  },
});

function unixSeconds(date: Integer, { type }: Call): Value {
  const since = new Decimal(hasZeroPart(date) ? 0 : microsecondsBetween(date, UNIX_EPOCH), 6);
  const seconds = since.sign < 0 || since.toInteger('truncate') > LAST_UNIX_SECOND ? Decimal.ZERO : since;
  return type.kind === 'decimal' ? seconds.round(type.scale, 'truncate') : seconds.toInteger('truncate');
}

const unixTimestampOf = scalar([datetime], BIGINT, unixSeconds);

const unixTimestamp: FunctionDefinition = {
  arity: [0, 1],
  type(args) {
    const digits = args.length > 0 ? fractionDigitsOf(args[0]) : 0;
    return digits > 0 ? decimalType(12 + digits, digits) : BIGINT;
  },
  nullable: (args) => args.some((arg) => arg.nullable || !isTemporal(arg.type)),
  compile(call, compiler) {
    if (call.args.length > 0) return unixTimestampOf.compile!(call, compiler);
    const seconds = unixSeconds(statementStart(compiler), call);
    return () => seconds;
  },
};

function fromUnixTime(seconds: Decimal, format: string | undefined): Value {
  if (seconds.sign < 0 || seconds.toInteger('truncate') > LAST_UNIX_SECOND) return null;
  const date = fromUnixMicroseconds(inMicroseconds(seconds));
  return date === null || format === undefined ? date : formatDateAs(date, format);
}

/** An operand that may be either: a string is a datetime only if it has both a date and a time. */
const datetimeOrTime = reading<{ readonly date: Integer } | { readonly time: number }>((type) => {
  if (hasDate(type)) return (value) => ({ date: value as Integer });
  const parseAsDate = isTemporal(type) ? () => null : datetimeParser(type);
  const readTime = timeReader(type);
  return (value) => {
    const parsed = parseAsDate(value);
    if (parsed?.hasTime) return { date: parsed.value };
    const clock = readTime(value);
    return clock === null ? null : { time: clock };
  };
});

const shownDigits = (microseconds: number): number => (microseconds % SECOND === 0 ? 0 : MAX_FRACTION_DIGITS);

const addingTime = (sign: 1 | -1): FunctionDefinition =>
  scalar(
    [datetimeOrTime, datetimeOrTime],
    (args) => {
      const [{ type }] = args;
      return isTemporal(type) ? finestOf(type.kind === 'time' ? 'time' : 'datetime')(args) : freshText(29);
    },
    (start, added, { type }) => {
      if ('date' in added) return null;
      if ('time' in start) {
        const sum = clampTime(start.time + sign * added.time);
        return type.kind === 'string' ? formatTime(sum, shownDigits(sum)) : sum;
      }
      const sum = addDuration(start.date, 0, sign * added.time);
      return sum !== null && type.kind === 'string' ? formatDatetime(sum, shownDigits(timeOfDay(sum))) : sum;
    },
    NULLABLE,
  );

/** Named zones need MySQL's time zone tables, which are empty unless someone loads them. */
const zoneOffset = (zone: string): number | null => (/^(utc|system)$/i.test(zone) ? 0 : parseZoneOffset(zone));

function convertZone(date: Integer, from: string, to: string): Value {
  const [source, target] = [zoneOffset(from), zoneOffset(to)];
  if (source === null || target === null) return null;
  return date < UNIX_EPOCH ? date : addDuration(date, 0, target - source);
}

function lastDay(date: Integer): Value {
  const { year, month } = unpackDatetime(date);
  return month === 0 ? null : packDatetime(year, month, daysInMonth(year, month));
}

function makeDate(year: number, day: number): Value {
  if (year < 0 || year > 9999 || day < 1) return null;
  return fromDayNumber(dayNumber(year < 100 ? fullYear(year) : year, 1, day));
}

function makeTime(hour: number, minute: number, seconds: Decimal): Value {
  if (minute < 0 || minute > 59 || seconds.sign < 0 || seconds.toInteger('truncate') > 59) return null;
  return clampTime(packClock(Math.abs(hour), minute, 0, inMicroseconds(seconds)) * (hour < 0 ? -1 : 1));
}

export const DATE_BUILDING_FUNCTIONS: FunctionFamily = {
  addtime: addingTime(1),
  convert_tz: scalar(
    [calendarDate, unicodeText, unicodeText],
    ([date]) => finestOf('datetime')([date]),
    convertZone,
    NULLABLE,
  ),
  curdate: current('date'),
  curtime: current('time'),
  from_days: scalar([count], DATE, (days) => (days < 366 ? ZERO_DATE : fromDayNumber(days)), NULLABLE),
  from_unixtime: scalar(
    [decimal, optional(unicodeText, undefined)],
    (args) => (args.length > 1 ? formattedType(args) : ofSeconds('datetime', args[0])),
    fromUnixTime,
    {
      nullable: true,
      print: ([seconds, format]) =>
        format ? `date_format(from_unixtime(${seconds}),${format})` : `from_unixtime(${seconds})`,
    },
  ),
  last_day: scalar([datetime], DATE, lastDay, NULLABLE),
  makedate: scalar([count, count], DATE, makeDate, NULLABLE),
  maketime: scalar([count, count, decimal], (args) => ofSeconds('time', args[2]), makeTime, NULLABLE),
  now: current('datetime'),
  sec_to_time: scalar(
    [decimal],
    (args) => ofSeconds('time', args[0]),
    (seconds) => clampTime(inMicroseconds(seconds)),
    NULLABLE,
  ),
  subtime: addingTime(-1),
  sysdate: current('datetime', 'row'),
  timediff: scalar(
    [datetimeOrTime, datetimeOrTime],
    finestOf('time'),
    (a, b) => {
      if ('date' in a) return 'date' in b ? clampTime(Number(microsecondsBetween(a.date, b.date))) : null;
      return 'time' in b ? clampTime(a.time - b.time) : null;
    },
    NULLABLE,
  ),
  timestamp: scalar(
    [calendarDate, optional(time, 0)],
    finestOf('datetime'),
    (date, added) => addDuration(date, 0, added),
    NULLABLE,
  ),
  unix_timestamp: unixTimestamp,
  utc_date: current('date'),
  utc_time: current('time'),
  utc_timestamp: current('datetime'),
};
