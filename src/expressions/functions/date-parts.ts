import { timeReader } from '../../values/convert.js';
import { addIntegers, multiplyIntegers, negateInteger } from '../../values/integer.js';
import {
  DAY,
  dayNumberOf,
  SECOND,
  timeOfDay,
  unpackClock,
  unpackDatetime,
  type ClockParts,
} from '../../values/temporal.js';
import { parseDatetime } from '../../values/temporal-parse.js';
import { BIGINT, hasDate, integerType, YEAR } from '../../values/type-info.js';
import type { Integer, Value } from '../../values/value.js';
import { DAY_NAMES, dayOfYear, MONTH_NAMES, NO_WEEK_ZERO, weekdayOf, weekOf } from './calendar.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { unitFields } from './intervals.js';
import {
  calendarDate,
  count,
  datetime,
  freshText,
  NULLABLE,
  optional,
  reading,
  scalar,
  time,
  type TypeRule,
} from './signature.js';

const ISO_WEEKS = 3;

const ofDate = (type: TypeRule, part: (date: Integer) => Value): FunctionDefinition =>
  scalar([datetime], type, part, NULLABLE);

const ofCalendarDate = (type: TypeRule, part: (date: Integer) => Value): FunctionDefinition =>
  scalar([calendarDate], type, part, NULLABLE);

const ofClock = (length: number, part: keyof ClockParts): FunctionDefinition =>
  scalar([time], integerType(length), (value) => unpackClock(value)[part], NULLABLE);

/** A time, and the day of the month where the operand has one. */
const dayAndTime = reading((type) => {
  const readTime = timeReader(type);
  return (value) => {
    const parsed = typeof value === 'string' ? parseDatetime(value) : null;
    const date = hasDate(type) ? (value as Integer) : parsed?.hasTime ? parsed.value : null;
    const clock = readTime(value);
    return clock === null ? null : { day: date === null ? 0 : unpackDatetime(date).day, clock };
  };
});

const DATE_PARTS: FunctionFamily = {
  dayname: ofCalendarDate(freshText(9), (date) => DAY_NAMES[weekdayOf(date)]),
  dayofmonth: ofDate(integerType(3), (date) => unpackDatetime(date).day),
  dayofweek: ofCalendarDate(integerType(2), (date) => ((weekdayOf(date) + 1) % 7) + 1),
  dayofyear: ofCalendarDate(integerType(4), dayOfYear),
  hour: ofClock(4, 'hour'),
  microsecond: ofClock(7, 'microsecond'),
  minute: ofClock(3, 'minute'),
  month: ofDate(integerType(3), (date) => unpackDatetime(date).month),
  monthname: ofDate(freshText(9), (date) => MONTH_NAMES[unpackDatetime(date).month - 1] ?? null),
  quarter: ofDate(integerType(2), (date) => Math.ceil(unpackDatetime(date).month / 3)),
  second: ofClock(3, 'second'),
  time_to_sec: scalar([time], integerType(10), (value) => Math.trunc(value / SECOND) + 0, NULLABLE),
  to_days: ofCalendarDate(integerType(8), dayNumberOf),
  to_seconds: ofCalendarDate(
    BIGINT,
    (date) => dayNumberOf(date) * (DAY / SECOND) + Math.floor(timeOfDay(date) / SECOND),
  ),
  week: scalar([calendarDate, optional(count, 0)], integerType(3), (date, mode) => weekOf(date, mode).week, NULLABLE),
  weekday: ofCalendarDate(integerType(2), weekdayOf),
  weekofyear: {
    ...ofCalendarDate(integerType(3), (date) => weekOf(date, ISO_WEEKS).week),
    print: ([date]) => `week(${date},${ISO_WEEKS})`,
  },
  year: ofDate(YEAR, (date) => unpackDatetime(date).year),
  yearweek: scalar(
    [calendarDate, optional(count, 0)],
    integerType(7),
    (date, mode) => {
      const { year, week } = weekOf(date, mode | NO_WEEK_ZERO);
      return year * 100 + week;
    },
    { nullable: true, print: ([date, mode = '0']) => `yearweek(${date},${mode})` },
  ),
};

/** For units such as DAY_MINUTE, whose fields are written side by side. */
function extractClockFields(unit: string): FunctionDefinition {
  const fields = unitFields(unit);
  return scalar([dayAndTime], BIGINT, ({ day, clock }) => {
    const parts: Record<string, number> = { day, ...unpackClock(clock) };
    const digits = fields.reduce<Integer>(
      (sum, field) => addIntegers(multiplyIntegers(sum, field === 'microsecond' ? SECOND : 100), parts[field]),
      0,
    );
    return clock < 0 ? negateInteger(digits) : digits;
  });
}

function extractor(unit: string): FunctionDefinition {
  if (unit === 'day') return DATE_PARTS.dayofmonth;
  if (['year', 'quarter', 'month', 'week'].includes(unit)) return DATE_PARTS[unit];
  if (unit !== 'year_month') return extractClockFields(unit);
  return ofDate(BIGINT, (date) => unpackDatetime(date).year * 100 + unpackDatetime(date).month);
}

export const DATE_PART_FUNCTIONS: FunctionFamily = {
  ...DATE_PARTS,
  extract: {
    arity: [1, 1],
    type: (_, unit = '') => integerType(unit === 'year' ? 5 : unit.includes('_') ? 17 : unit === 'microsecond' ? 7 : 3),
    nullable: true,
    print: ([source], { modifier }) => `extract(${modifier} from ${source})`,
    compile: (call, compiler) => extractor(call.modifier ?? '').compile!(call, compiler),
  },
};
