// The values that a condition allows for an index's parts: intervals on one part, each with a set for later parts.
import type { Comparator } from '../values/compare.js';
import type { Value } from '../values/value.js';

export interface Bound {
  readonly value: Value;
  readonly open: boolean;
  /** `value` stands in for a constant that is unknown while planning. */
  readonly unknown?: boolean;
  /** The end of a LIKE range, which is slow to compare and never equal to its start. */
  readonly padded?: boolean;
}

/** In ascending order of value, whatever the part's direction. An absent end is unbounded. */
export interface Interval {
  readonly low: Bound | undefined;
  readonly high: Bound | undefined;
  /** What later parts must meet within this interval. Sets are shared, so a product of IN lists stays small. */
  readonly next: PartSet | undefined;
}

export interface PartSet {
  /** A position among the index's parts. */
  readonly part: number;
  readonly compare: Comparator;
  /** Never empty. Sorted and disjoint, unless `unknown`. */
  readonly intervals: readonly Interval[];
  /** Some bound is a stand-in. */
  readonly unknown: boolean;
  /** Values from other tables will give the part all its bounds (it has none yet), or will narrow those it has. */
  readonly runTime: 'all' | 'some' | undefined;
  /** The part holds an array's elements, so that one row can lie in two disjoint intervals. */
  readonly multiValued: boolean;
}

/** A part's restriction: undefined if there is none. */
export type Allowed = PartSet | 'impossible' | undefined;

export const interval = (low: Bound | undefined, high: Bound | undefined, next?: PartSet): Interval => ({
  low,
  high,
  next,
});

export const point = (bound: Bound): Interval => interval(bound, bound);

export const withIntervals = (set: PartSet, intervals: readonly Interval[]): PartSet => ({ ...set, intervals });

export function isPoint({ low, high }: Interval, compare: Comparator): boolean {
  if (!low || !high) return false;
  if (low === high) return true;
  if (low.open || high.open || low.unknown || high.unknown || high.padded) return false;
  return compare(low.value, high.value) === 0;
}

export const isAllPoints = (set: PartSet): boolean => set.intervals.every((each) => isPoint(each, set.compare));

/** The interval's set for the very next part, if that has bounds already. */
export const following = (set: PartSet, { next }: Interval): PartSet | undefined =>
  next?.part === set.part + 1 && next.runTime !== 'all' ? next : undefined;

/** Whether an index can be scanned for the set. */
export const isScannable = (set: PartSet): boolean => set.part === 0 && set.runTime !== 'all';

export function compareLows(a: Bound | undefined, b: Bound | undefined, compare: Comparator): number {
  if (!a || !b) return a ? 1 : b ? -1 : 0;
  return compare(a.value, b.value) || Number(a.open) - Number(b.open);
}

export function compareHighs(a: Bound | undefined, b: Bound | undefined, compare: Comparator): number {
  if (!a || !b) return a ? -1 : b ? 1 : 0;
  return compare(a.value, b.value) || Number(b.open) - Number(a.open);
}

/** Positive if what ends at `high` overlaps what starts at `low`, zero if they touch, negative across a gap. */
export function overlap(high: Bound | undefined, low: Bound | undefined, compare: Comparator): number {
  if (!high || !low) return 1;
  return compare(high.value, low.value) || 1 - Number(high.open) - Number(low.open);
}

function sameBound(a: Bound | undefined, b: Bound | undefined, compare: Comparator): boolean {
  if (a === b) return true;
  if (!a || !b || a.unknown || b.unknown) return false;
  return a.open === b.open && compare(a.value, b.value) === 0;
}

/** Whether two sets have the same intervals on their own part. */
export function sameIntervals(a: PartSet | undefined, b: PartSet | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.part !== b.part || a.intervals.length !== b.intervals.length) return false;
  return a.intervals.every(
    (each, at) =>
      sameBound(each.low, b.intervals[at].low, a.compare) && sameBound(each.high, b.intervals[at].high, a.compare),
  );
}

/** The leading parts that are fixed to a single point. */
export function fixedParts(first: PartSet): number {
  let parts = 0;
  let set = isScannable(first) ? first : undefined;
  while (set?.intervals.length === 1 && isPoint(set.intervals[0], set.compare)) {
    parts++;
    set = following(set, set.intervals[0]);
  }
  return parts;
}

/** The set on one part, provided that it is the same under every interval of the earlier parts. */
export function setOnPart(first: PartSet | undefined, part: number): PartSet | 'varies' | undefined {
  const seen = new Map<PartSet, PartSet | 'varies' | undefined>();
  const visit = (set: PartSet | undefined): PartSet | 'varies' | undefined => {
    if (!set || set.part === part || set.runTime === 'all') return set;
    if (set.part > part) return undefined;
    if (!seen.has(set)) seen.set(set, commonTo(set.intervals));
    return seen.get(set);
  };
  const commonTo = (intervals: readonly Interval[]): PartSet | 'varies' | undefined => {
    const common = visit(intervals[0].next);
    if (common === 'varies') return common;
    const agrees = ({ next }: Interval): boolean => {
      const other = visit(next);
      return other !== 'varies' && sameIntervals(common, other);
    };
    return intervals.every(agrees) ? common : 'varies';
  };
  return visit(first);
}
