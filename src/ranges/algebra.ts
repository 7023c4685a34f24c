// AND and OR of two interval sets on one index. Each is a single pass over both lists.
import type { Allowance } from './allowance.js';
import {
  compareHighs,
  compareLows,
  interval,
  isAllPoints,
  isPoint,
  overlap,
  sameIntervals,
  withIntervals,
  type Allowed,
  type Bound,
  type Interval,
  type PartSet,
} from './intervals.js';

/** Where touching pieces end up split depends on the order of operands, so short lists keep MySQL's. */
const FOLDED_IN_ORDER = 16;

/** Combines a non-empty list from left to right, a long one by halves so that the work stays near-linear. */
export function fold<T>(items: readonly T[], combine: (a: T, b: T) => T, from = 0, to = items.length): T {
  if (to - from > FOLDED_IN_ORDER) {
    const middle = (from + to) >>> 1;
    return combine(fold(items, combine, from, middle), fold(items, combine, middle, to));
  }
  let result = items[from];
  for (let at = from + 1; at < to; at++) result = combine(result, items[at]);
  return result;
}

/** The bound of whatever lies just beyond this one. */
const beyond = (bound: Bound | undefined): Bound | undefined => bound && { value: bound.value, open: !bound.open };

const combined = (a: PartSet, b: PartSet, intervals: readonly Interval[]): PartSet => ({
  ...a,
  intervals,
  unknown: a.unknown || b.unknown,
  runTime: a.runTime === b.runTime ? a.runTime : 'some',
});

type PairCache<T> = Map<PartSet, Map<PartSet, T>>;

/** Later-part sets are shared by many intervals: combining each pair once keeps them shared. */
function remembered<T>(cache: PairCache<T>, a: PartSet, b: PartSet, compute: () => T): T {
  let results = cache.get(a);
  if (!results) cache.set(a, (results = new Map()));
  if (!results.has(b)) results.set(b, compute());
  return results.get(b) as T;
}

export class IntervalAlgebra {
  private intersections?: PairCache<Allowed>;
  private unions?: PairCache<PartSet | undefined>;
  private likenesses?: PairCache<boolean>;

  constructor(private readonly allowance: Allowance) {}

  readonly and = (a: Allowed, b: Allowed): Allowed => {
    if (!a || b === 'impossible') return b;
    if (!b || a === 'impossible') return a;
    if (a.part !== b.part) return a.part < b.part ? this.attach(a, b) : this.attach(b, a);
    if (a.multiValued) return this.unite(a, b);
    const intervals = a.unknown || b.unknown ? this.overlapsOfUnknown(a, b) : this.overlaps(a, b);
    return intervals.length === 0 ? 'impossible' : combined(a, b, intervals);
  };

  readonly or = (a: Allowed, b: Allowed): Allowed =>
    a === 'impossible' ? b : b === 'impossible' ? a : this.unite(a, b);

  readonly unite = (a: PartSet | undefined, b: PartSet | undefined): PartSet | undefined => {
    if (!a || !b || a.part !== b.part) return undefined;
    if (a.runTime === 'all') return a;
    if (b.runTime === 'all') return b;
    const intervals = a.unknown || b.unknown ? a.intervals.concat(b.intervals) : this.merge(a, b);
    if (intervals[0].low || intervals[0].high) return combined(a, b, intervals);
    return a.runTime || b.runTime ? { ...a, intervals: [interval(undefined, undefined)], runTime: 'all' } : undefined;
  };

  private andLater(a: PartSet | undefined, b: PartSet | undefined): Allowed {
    if (!a || !b || a === b) return a ?? b;
    return remembered((this.intersections ??= new Map()), a, b, () => this.and(a, b));
  }

  private orLater(a: PartSet | undefined, b: PartSet | undefined): PartSet | undefined {
    return a && b && remembered((this.unions ??= new Map()), a, b, () => this.unite(a, b));
  }

  private same(a: PartSet | undefined, b: PartSet | undefined): boolean {
    if (!a || !b || a === b) return a === b;
    if (a.intervals.length === 1 && !sameIntervals(a, b)) return false;
    return remembered(
      (this.likenesses ??= new Map()),
      a,
      b,
      () => sameIntervals(a, b) && a.intervals.every((each, at) => this.same(each.next, b.intervals[at].next)),
    );
  }

  private attach(earlier: PartSet, later: PartSet): Allowed {
    const intervals: Interval[] = [];
    for (const { low, high, next: own } of earlier.intervals) {
      this.allowance.step();
      const next = this.andLater(own, later);
      if (next !== 'impossible') intervals.push(interval(low, high, next));
    }
    return intervals.length === 0 ? 'impossible' : withIntervals(earlier, intervals);
  }

  private overlaps(a: PartSet, b: PartSet): Interval[] {
    const { compare } = a;
    const intervals: Interval[] = [];
    for (let i = 0, j = 0; i < a.intervals.length && j < b.intervals.length;) {
      this.allowance.step();
      const x = a.intervals[i];
      const y = b.intervals[j];
      const low = compareLows(x.low, y.low, compare) >= 0 ? x.low : y.low;
      const endsFirst = compareHighs(x.high, y.high, compare) <= 0;
      const high = endsFirst ? x.high : y.high;
      const next = overlap(high, low, compare) > 0 ? this.andLater(x.next, y.next) : 'impossible';
      if (next !== 'impossible') intervals.push(interval(low, high, next));
      if (endsFirst) i++;
      else j++;
    }
    return intervals;
  }

  /** Stand-ins cannot be compared, so the two sides are assumed to meet. The result serves only for estimates. */
  private overlapsOfUnknown(a: PartSet, b: PartSet): readonly Interval[] {
    if (a.intervals.length > 1 && b.intervals.length > 1) return (isAllPoints(a) ? a : b).intervals;
    const [many, [one]] = a.intervals.length > 1 ? [a.intervals, b.intervals] : [b.intervals, a.intervals];
    const narrowed = (each: Interval): Interval => {
      const later = this.andLater(each.next, one.next);
      const next = later === 'impossible' ? each.next : later;
      const fixed = [one, each].find((side) => isPoint(side, a.compare));
      if (fixed) return interval(fixed.low, fixed.high, next);
      const low = each.low && each.low.value !== null ? each.low : (one.low ?? each.low);
      return interval(low, each.high ?? one.high, next);
    };
    return (isPoint(one, a.compare) ? many.slice(0, 1) : many).map(narrowed);
  }

  /** Intervals with the same later sets fuse; others are split where they overlap. */
  private merge(a: PartSet, b: PartSet): Interval[] {
    const { compare } = a;
    const merged: Interval[] = [];
    let i = 0;
    let j = 0;
    let x: Interval | undefined = a.intervals[0];
    let y: Interval | undefined = b.intervals[0];
    while (x && y) {
      this.allowance.step();
      const starts = compareLows(x.low, y.low, compare);
      const earlier: Interval = starts <= 0 ? x : y;
      const later: Interval = starts <= 0 ? y : x;
      const shared = overlap(earlier.high, later.low, compare);
      const fuses = shared >= 0 && this.same(x.next, y.next);
      if (!fuses && shared <= 0) {
        merged.push(earlier);
        if (starts <= 0) x = a.intervals[++i];
        else y = b.intervals[++j];
        continue;
      }
      const ends = compareHighs(x.high, y.high, compare);
      if (fuses && ends >= 0) {
        x = interval(earlier.low, x.high, x.next);
        y = b.intervals[++j];
      } else if (fuses) {
        y = interval(earlier.low, y.high, y.next);
        x = a.intervals[++i];
      } else if (starts < 0 && !x.next) {
        y = ends >= 0 ? b.intervals[++j] : interval(beyond(x.high), y.high, y.next);
      } else {
        const high: Bound | undefined = ends <= 0 ? x.high : y.high;
        if (starts !== 0) merged.push(interval(earlier.low, beyond(later.low), earlier.next));
        merged.push(interval(starts === 0 ? x.low : later.low, high, this.orLater(x.next, y.next)));
        x = ends > 0 ? interval(beyond(high), x.high, x.next) : a.intervals[++i];
        y = ends < 0 ? interval(beyond(high), y.high, y.next) : b.intervals[++j];
      }
    }
    if (x) return merged.concat(x, a.intervals.slice(i + 1));
    return y ? merged.concat(y, b.intervals.slice(j + 1)) : merged;
  }
}
