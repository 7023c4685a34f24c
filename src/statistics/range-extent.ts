// Estimates where a key range lies in an index, from samples and typical figures.
import type { KeyRange } from '../ranges/key-range.js';
import type { Row, Value } from '../values/value.js';
import { sampleRank, type ColumnSpread } from './column-evidence.js';
import { distinctAmong, type Distribution, type Place } from './distribution.js';
import type { Extent } from './measured.js';
import { boundary, comparePoints, type Point } from './points.js';

export interface SampledPart {
  readonly descending: boolean;
  readonly nullFraction: number | undefined;
  readonly toPoint: (value: Value) => Point;
  readonly spread: () => ColumnSpread | undefined;
}

export interface IndexSamples {
  readonly parts: readonly SampledPart[];
  /** Keys at evenly spaced ranks, ascending in every part. */
  readonly keys: readonly (readonly (Point | null)[])[];
}

export interface EstimatedExtent extends Extent {
  /** The leading parts that the range fixes to one value. */
  readonly fixedParts: number;
  readonly source: 'statistics' | 'samples' | 'histogram' | 'guess';
}

/** MySQL's own defaults for an inequality and for BETWEEN. */
const ONE_SIDED_FRACTION = 1 / 3;
const TWO_SIDED_FRACTION = 1 / 9;
const GUESSED_NULL_FRACTION = 0.1;
/** Parts that show this many times fewer combinations than independent ones would are taken to be correlated. */
const CORRELATED_SHORTFALL = 3;

/** The entries that share values for some leading parts. */
interface Group {
  /** The entries before it in the index, and before it in the samples' all-ascending order. */
  readonly before: number;
  readonly rank: number;
  readonly rows: number;
  /** The sample keys that fall within it. */
  readonly firstKey: number;
  readonly endKey: number;
}

const TRUST = ['samples', 'histogram', 'statistics', 'guess'] as const;

/** One estimate. It narrows the index part by part, as a descent of the tree would. */
export class RangeEstimator {
  private source: EstimatedExtent['source'] = 'samples';

  constructor(
    private readonly samples: IndexSamples,
    private readonly rows: number,
    /** The distinct values of this many leading parts. */
    private readonly distinct: (parts: number) => number,
    private readonly range: KeyRange,
  ) {}

  estimate(): EstimatedExtent {
    const { start, end } = this.range;
    let group: Group = { before: 0, rank: 0, rows: this.rows, firstKey: 0, endKey: this.samples.keys.length };
    let part = 0;
    for (; part < start.length && part < end.length; part++) {
      const point = this.pointAt(start, part);
      if (point !== this.pointAt(end, part)) break;
      group = this.narrowToValue(group, part, point);
    }
    const isPoint = part === start.length && part === end.length;
    const { before, rows } = isPoint ? group : this.interval(group, part);
    return { before, rows, fixedParts: part, source: this.source };
  }

  private interval(group: Group, part: number): Extent {
    const { start, startOpen, end, endOpen } = this.range;
    if (!this.spreadOf(part)) return this.guessInterval(group, part);
    const from = this.position(group, part, start, start.length > part && startOpen);
    const to = this.position(group, part, end, end.length <= part || !endOpen);
    const rows = Math.max(0, to - from);
    return { before: from, rows: part === 0 ? rows : Math.min(rows, this.rowsInWholeColumn(part)) };
  }

  /** The rows of the whole table that lie within one part's interval, which no group of them can exceed. */
  private rowsInWholeColumn(part: number): number {
    const { start, startOpen, end, endOpen } = this.range;
    const whole = { before: 0, rank: 0, rows: this.rows, firstKey: 0, endKey: 0 };
    const edge = (bound: Row, after: boolean): number => this.position(whole, part, bound.slice(0, part + 1), after);
    const from = edge(start, start.length === part + 1 && startOpen);
    return Math.max(0, edge(end, end.length !== part + 1 || !endOpen) - from);
  }

  /** Where a column follows from the parts before it, a combination that is asked for has its usual rows. */
  private narrowToValue(group: Group, part: number, point: Point | null): Group {
    const narrowed = this.narrow(group, part, point);
    const values = part > 0 ? this.spreadOf(part)?.distribution.distinct : undefined;
    if (values === undefined) return narrowed;
    const combinations = this.distinct(part + 1);
    const isCorrelated = combinations * CORRELATED_SHORTFALL < distinctAmong(this.rows, this.distinct(part) * values);
    const usual = isCorrelated ? Math.min(group.rows, this.rows / combinations) : 0;
    return usual > narrowed.rows ? { ...narrowed, rows: usual } : narrowed;
  }

  private guessInterval({ before, rows }: Group, part: number): Extent {
    const { start, startOpen, end, endOpen } = this.range;
    const bounds = [start, end].filter((bound) => (bound[part] ?? null) !== null).length;
    const skipsNulls = (start[part] === null && startOpen) || (end[part] === null && endOpen);
    const { nullFraction } = this.samples.parts[part];
    this.restsOn(bounds === 0 && nullFraction !== undefined ? 'statistics' : 'guess');
    const present = 1 - (nullFraction ?? (bounds === 0 && skipsNulls ? GUESSED_NULL_FRACTION : 0));
    return { before, rows: rows * present * [1, ONE_SIDED_FRACTION, TWO_SIDED_FRACTION][bounds] };
  }

  /** The entries before a bound's key, or with `after`, through it. */
  private position(within: Group, from: number, bound: Row, after: boolean): number {
    let group = within;
    for (let part = from; part < bound.length && this.spreadOf(part); part++) {
      group = this.narrow(group, part, this.pointAt(bound, part));
    }
    return group.before + (after ? group.rows : 0);
  }

  private narrow(group: Group, part: number, point: Point | null): Group {
    const spread = this.spreadOf(part);
    if (!spread) return this.typicalGroup(group, part, point);
    this.restsOn(spread.source);
    const { keys, parts } = this.samples;
    const sampled = group.endKey > group.firstKey && part < keys[0].length;
    const firstKey = sampled
      ? boundary(group.firstKey, group.endKey, (at) => comparePoints(keys[at][part], point) < 0)
      : 0;
    const endKey = sampled ? boundary(firstKey, group.endKey, (at) => keys[at][part] === point) : 0;
    const overall = spread.distribution.place(point);
    const share = group.rows / (spread.distribution.rows || 1);
    const { below, equal } =
      part > 0 && sampled
        ? this.placeAmongKeys(group, part, spread.distribution, overall, firstKey, endKey)
        : { below: overall.below * share, equal: overall.equal * share };
    const before = group.before + (parts[part].descending ? group.rows - below - equal : below);
    return { before, rank: group.rank + below, rows: equal, firstKey, endKey };
  }

  /** The group's samples pin some ranks down; between them the column is taken to be spread as it is overall. */
  private placeAmongKeys(
    group: Group,
    part: number,
    column: Distribution,
    overall: Place,
    firstKey: number,
    endKey: number,
  ): Place {
    const { keys } = this.samples;
    const anchor = (at: number): { rank: number; overall: number } => {
      if (at < group.firstKey) return { rank: 0, overall: 0 };
      if (at >= group.endKey) return { rank: group.rows, overall: column.rows };
      const point = keys[at][part];
      const { below, equal } = column.place(point);
      const firstAlike = boundary(group.firstKey, at, (other) => keys[other][part] !== point);
      const endAlike = boundary(at, group.endKey, (other) => keys[other][part] === point);
      const rank = sampleRank(at, keys.length, this.rows) + 0.5 - group.rank;
      return {
        rank: Math.min(group.rows, Math.max(0, rank)),
        overall: below + (equal * (at - firstAlike + 0.5)) / (endAlike - firstAlike),
      };
    };
    const rankWithinGap = (nextKey: number, target: number): number => {
      const low = anchor(nextKey - 1);
      const high = anchor(nextKey);
      const width = high.overall - low.overall;
      const fraction = width > 0 ? Math.min(1, Math.max(0, (target - low.overall) / width)) : 0.5;
      return low.rank + (high.rank - low.rank) * fraction;
    };
    const below = rankWithinGap(firstKey, overall.below);
    return { below, equal: Math.max(0, rankWithinGap(endKey, overall.below + overall.equal) - below) };
  }

  private typicalGroup(group: Group, part: number, point: Point | null): Group {
    const nulls = point === null && this.isKnown(part) ? this.samples.parts[part].nullFraction : undefined;
    this.restsOn('statistics');
    const share = nulls ?? Math.min(1, (part === 0 ? 1 : this.distinct(part)) / this.distinct(part + 1));
    const rows = group.rows * share;
    return { before: group.before + (group.rows - rows) / 2, rank: group.rank, rows, firstKey: 0, endKey: 0 };
  }

  private isKnown(part: number): boolean {
    return part < (this.range.unknownFrom ?? Infinity);
  }

  private spreadOf(part: number): ColumnSpread | undefined {
    return this.isKnown(part) ? this.samples.parts[part].spread() : undefined;
  }

  private pointAt(key: Row, part: number): Point | null {
    return key[part] === null ? null : this.samples.parts[part].toPoint(key[part]);
  }

  private restsOn(source: EstimatedExtent['source']): void {
    if (TRUST.indexOf(source) > TRUST.indexOf(this.source)) this.source = source;
  }
}
