import { dayNumber, dayNumberOf, unpackDatetime } from '../../values/temporal.js';
import type { Integer } from '../../values/value.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

const MONDAY_FIRST = 1;
/** The mode bit by which the days before week 1 belong to the year before, instead of to week 0. */
export const NO_WEEK_ZERO = 2;
const OTHER_FIRST_WEEK = 4;

/** Monday is 0. */
const weekdayOfDay = (day: number): number => (day + 5) % 7;

export const weekdayOf = (date: Integer): number => weekdayOfDay(dayNumberOf(date));

export const dayOfYear = (date: Integer): number => dayNumberOf(date) - dayNumber(unpackDatetime(date).year, 1, 0);

/** The day number on which week 1 starts: the first week with four days in the year, or else the first whole one. */
export function firstWeekStart(year: number, mode: number): number {
  const mondayFirst = (mode & MONDAY_FIRST) !== 0;
  const fourDaysSuffice = mondayFirst !== ((mode & OTHER_FIRST_WEEK) !== 0);
  const newYear = dayNumber(year, 1, 1);
  const daysBefore = (weekdayOfDay(newYear) + (mondayFirst ? 0 : 1)) % 7;
  return newYear - daysBefore + (daysBefore > (fourDaysSuffice ? 3 : 0) ? 7 : 0);
}

/** Under one of WEEK's modes, 0 to 7. */
export function weekOf(date: Integer, mode: number): { readonly year: number; readonly week: number } {
  const day = dayNumberOf(date);
  let { year } = unpackDatetime(date);
  if (mode & NO_WEEK_ZERO) {
    if (day < firstWeekStart(year, mode)) year--;
    else if (day >= firstWeekStart(year + 1, mode)) year++;
  }
  return { year, week: Math.floor((day - firstWeekStart(year, mode)) / 7) + 1 };
}
