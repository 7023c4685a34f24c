// Multiplies an interval set out into the ranges that a scan reads.
import type { KeyPart } from '../catalog/catalog.js';
import type { Value } from '../values/value.js';
import { following, isPoint, type Bound, type Interval, type PartSet } from './intervals.js';
import type { KeyRange } from './key-range.js';

/** Points on the leading parts, then one interval. */
export interface Path {
  readonly points: readonly Bound[];
  readonly set: PartSet;
  readonly last: Interval;
  /** `last` is a point too. */
  readonly allPoints: boolean;
}

export function countRanges(first: PartSet): number {
  let counts: Map<PartSet, number> | undefined;
  const count = (set: PartSet): number => {
    let total = 0;
    for (const each of set.intervals) {
      const next = following(set, each);
      if (next && isPoint(each, set.compare)) {
        counts ??= new Map();
        const below = counts.get(next) ?? count(next);
        counts.set(next, below);
        total += below;
      } else total++;
    }
    return total;
  };
  return count(first);
}

/** In the index's physical order over `parts`, which may be only its leading ones; or else in order of value. */
export function pathsOf(first: PartSet, parts: readonly KeyPart[], order: 'physical' | 'value' = 'physical'): Path[] {
  const paths: Path[] = [];
  const visit = (set: PartSet, points: readonly Bound[]): void => {
    // MySQL lists an array's elements from the greatest down; such an index never supplies an order.
    const reversed = set.multiValued || (order === 'physical' && parts[set.part].descending);
    for (const last of reversed ? set.intervals.toReversed() : set.intervals) {
      const allPoints = isPoint(last, set.compare);
      const next = allPoints && set.part + 1 < parts.length && following(set, last);
      if (next && last.low) visit(next, [...points, last.low]);
      else paths.push({ points, set, last, allPoints });
    }
  };
  visit(first, []);
  return paths;
}

/** One end of a range. While it is closed, the extreme bound of the next part tightens it. */
function endOf({ points, set: first, last }: Path, parts: readonly KeyPart[], isStart: boolean): Bound[] {
  const bounds = points.slice();
  for (let set = first, current = last; ;) {
    const bound = isStart === parts[set.part].descending ? current.high : current.low;
    if (!bound) return bounds;
    bounds.push(bound);
    const next = !bound.open && set.part + 1 < parts.length && following(set, current);
    if (!next) return bounds;
    set = next;
    current = set.intervals[isStart === parts[set.part].descending ? set.intervals.length - 1 : 0];
  }
}

const valueOf = (bound: Bound): Value => bound.value;
const isOpen = (end: readonly Bound[]): boolean => end.length > 0 && end[end.length - 1].open;
const standInMask = (end: readonly Bound[]): number =>
  end.reduce((mask, bound, at) => (bound.unknown ? mask | (1 << at) : mask), 0);

export function rangeBetween(start: readonly Bound[], end: readonly Bound[]): KeyRange {
  const range = { start: start.map(valueOf), startOpen: isOpen(start), end: end.map(valueOf), endOpen: isOpen(end) };
  const unknown = standInMask(start) | standInMask(end);
  if (unknown === 0) return range;
  const standIns = { start: standInMask(start), end: standInMask(end) };
  return { ...range, unknownFrom: 31 - Math.clz32(unknown & -unknown), standIns };
}

export const keyRangeOf = (path: Path, parts: readonly KeyPart[]): KeyRange =>
  rangeBetween(endOf(path, parts, true), endOf(path, parts, false));

export const keyRangesOf = (set: PartSet, parts: readonly KeyPart[]): KeyRange[] =>
  pathsOf(set, parts).map((path) => keyRangeOf(path, parts));

/** The set's intervals as ranges with one-part ends, in physical order. */
export function onePartRanges(set: PartSet, { descending }: KeyPart): KeyRange[] {
  const ends = (bound: Bound | undefined): Bound[] => (bound ? [bound] : []);
  if (!descending) return set.intervals.map(({ low, high }) => rangeBetween(ends(low), ends(high)));
  return set.intervals.toReversed().map(({ low, high }) => rangeBetween(ends(high), ends(low)));
}

/** The values of a set of points, in physical order. */
export const pointValues = (set: PartSet, part: KeyPart): Value[] =>
  onePartRanges(set, part).map(({ start }) => start[0]);
