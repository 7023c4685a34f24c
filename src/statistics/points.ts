// Values as points on a line, so that estimates can compare them and interpolate between them.
import { doubleReader } from '../values/convert.js';
import { sliceCharacters } from '../values/encoding.js';
import { memberNumber } from '../values/members.js';
import { parseValue } from '../values/store.js';
import { DAY, dayNumberOf, SECOND, timeOfDay } from '../values/temporal.js';
import { collationOf } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Value } from '../values/value.js';
import type { Sample } from './document.js';

/** A number, on a scale where a discrete type's neighbouring values are 1 apart, or a string's sort key. */
export type Point = number | string;

export const secondsOf = (datetime: Integer): number => (dayNumberOf(datetime) * DAY + timeOfDay(datetime)) / SECOND;

/** For values other than NULL. */
export function pointMapper(type: SqlType, prefix?: number): (value: Value) => Point {
  switch (type.kind) {
    case 'decimal': {
      const read = doubleReader(type);
      const unitsInOne = 10 ** type.scale;
      return (value) => Math.round(read(value) * unitsInOne);
    }
    case 'date':
      return (value) => dayNumberOf(value as Integer);
    case 'datetime':
    case 'timestamp':
      return (value) => Math.round(secondsOf(value as Integer) * 10 ** type.fractionDigits);
    case 'time':
      return (value) => Math.round((Number(value) / SECOND) * 10 ** type.fractionDigits);
    case 'enum':
    case 'set':
      return (value) => Number(memberNumber(type, value as string));
    case 'string':
    case 'geometry':
    case 'json': {
      const collation = collationOf(type);
      return (value) =>
        collation.sortKey(prefix === undefined ? String(value) : sliceCharacters(String(value), 0, prefix));
    }
    default:
      return Number;
  }
}

/** Undefined for a sample that is no value of the type. */
export function sampleValue(sample: Sample | undefined, type: SqlType): Value | undefined {
  if (sample === null || sample === undefined) return sample;
  if (typeof sample === 'number' && type.kind === 'integer' && Number.isSafeInteger(sample)) return sample;
  return type.kind === 'json' ? undefined : parseValue(String(sample), type);
}

/** NULL comes first. */
export function comparePoints(a: Point | null, b: Point | null): number {
  if (a === b) return 0;
  return a === null || (b !== null && a < b) ? -1 : 1;
}

/** The first position from `from` up to `to` that `isBefore` is false of. */
export function boundary(from: number, to: number, isBefore: (position: number) => boolean): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
