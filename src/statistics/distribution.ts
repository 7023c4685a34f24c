import { boundary, type Point } from './points.js';
import { TextScale } from './text-scale.js';

/** The row at `rank` in ascending order, counted from 0 with NULLs first, has this value. */
export interface Anchor {
  readonly point: Point;
  readonly rank: number;
}

/** Where a value lies among some rows: `equal` of them have it, after `below` lesser ones. */
export interface Place {
  readonly below: number;
  readonly equal: number;
}

export interface Evidence {
  readonly rows: number;
  readonly nulls: number;
  /** Other than NULL. */
  readonly distinct?: number;
  /** Lists of ascending anchors, the most trusted first. */
  readonly anchors: readonly (readonly Anchor[])[];
  /** Numeric points are whole numbers, with no values between neighbours. */
  readonly discrete: boolean;
}

/** A value that anchors show, and the ranks that it is thought to fill. */
interface Run {
  readonly point: Point;
  from: number;
  to: number;
  /** The rows of a typical value between this one and the next. */
  hiddenFrequency: number;
}

/** How one column's values are spread over its rows. */
export class Distribution {
  readonly rows: number;
  readonly distinct: number | undefined;
  private readonly nulls: number;
  private readonly runs: readonly Run[];
  private readonly step: number;
  private textScale?: TextScale;

  constructor({ rows, nulls, distinct, anchors, discrete }: Evidence) {
    this.rows = rows;
    this.distinct = distinct;
    this.nulls = nulls;
    this.runs = runsOf(anchors.reduce(addAgreeing, []));
    this.step = discrete ? commonStep(this.runs) : 0;
    shareOutGaps(this.runs, this.step, distinct);
  }

  /** A value between two anchors is taken to occur, since people mostly look for what is there. */
  place(point: Point | null): Place {
    if (point === null) return { below: 0, equal: this.nulls };
    const { runs } = this;
    const at = boundary(0, runs.length, (each) => runs[each].point < point);
    if (at === runs.length) return { below: this.rows, equal: 0 };
    const next = runs[at];
    if (next.point === point) return { below: next.from, equal: next.to - next.from };
    if (at === 0) return { below: next.from, equal: 0 };
    const previous = runs[at - 1];
    const room = next.from - previous.to;
    const equal = Math.min(room, previous.hiddenFrequency);
    return { below: previous.to + (room - equal) * this.between(previous.point, next.point, point), equal };
  }

  private between(low: Point, high: Point, point: Point): number {
    if (typeof low === 'string') {
      this.textScale ??= new TextScale(this.runs.map((run) => run.point as string));
      return this.textScale.between(low, high as string, point as string);
    }
    const width = (high as number) - low - 2 * this.step;
    return width > 0 ? Math.min(1, Math.max(0, ((point as number) - low - this.step) / width)) : 0.5;
  }
}

/** Sources are sampled at different times, so an anchor that contradicts a more trusted one is dropped. */
function addAgreeing(trusted: readonly Anchor[], others: readonly Anchor[]): readonly Anchor[] {
  const agreeing = others.filter(({ point, rank }) => {
    const lesser = trusted[boundary(0, trusted.length, (at) => trusted[at].point < point) - 1];
    const greater = trusted[boundary(0, trusted.length, (at) => trusted[at].point <= point)];
    return (!lesser || lesser.rank < rank) && (!greater || greater.rank > rank);
  });
  return [...trusted, ...agreeing].sort((a, b) => (a.point === b.point ? a.rank - b.rank : a.point < b.point ? -1 : 1));
}

function runsOf(anchors: readonly Anchor[]): Run[] {
  const runs: Run[] = [];
  for (const { point, rank } of anchors) {
    const last = runs.at(-1);
    const from = Math.max(rank, last?.to ?? 0);
    if (last?.point === point) last.to = Math.max(last.to, rank + 1);
    else runs.push({ point, from, to: Math.max(from, rank + 1), hiddenFrequency: 0 });
  }
  return runs;
}

/** Fewer values than this can share a divisor by chance. */
const RUNS_TO_TRUST_A_STEP = 8;

/** The spacing of the values that occur: a day for a DATETIME that holds only midnights. */
function commonStep(runs: readonly Run[]): number {
  if (runs.length < RUNS_TO_TRUST_A_STEP || typeof runs[0].point === 'string') return 1;
  let step = 0;
  for (let at = 1; at < runs.length; at++) {
    let rest = (runs[at].point as number) - (runs[at - 1].point as number);
    while (rest > 0) [step, rest] = [rest, step % rest];
  }
  return step;
}

/** The distinct values among `rows` draws from `domain` equally likely ones. */
export const distinctAmong = (rows: number, domain: number): number =>
  domain === Infinity ? rows : domain <= 0 ? 0 : -domain * Math.expm1(-rows / domain);

/** Divides the rows between two runs among the two of them and the values that no anchor shows. */
function shareOutGaps(runs: readonly Run[], step: number, distinct: number | undefined): void {
  const gaps = runs.slice(1).map((next, at) => {
    const previous = runs[at];
    const rows = next.from - previous.to;
    const slots =
      step > 0 && typeof next.point === 'number' ? (next.point - (previous.point as number)) / step - 1 : Infinity;
    const [left, right] = [previous, next].map((run) => Math.min(rows, Math.max(0, run.to - run.from - 1)) / 2);
    return { previous, next, rows, slots, left, right, values: distinctAmong(rows - left - right, slots) };
  });
  const expected = gaps.reduce((sum, gap) => sum + gap.values, 0);
  const hidden = distinct === undefined ? expected : Math.max(0, distinct - runs.length);
  for (const gap of gaps) {
    const values = expected > 0 ? Math.min(gap.slots, gap.rows, (gap.values * hidden) / expected) : 0;
    const typicalTail = ((gap.rows + 1) / (values + 1) - 1) / 2;
    const left = Math.max(gap.left, typicalTail);
    const right = Math.max(gap.right, typicalTail);
    const shrink = left + right > 0 ? Math.min(1, (gap.rows - values) / (left + right)) : 0;
    gap.previous.to += left * shrink;
    gap.next.from -= right * shrink;
    gap.previous.hiddenFrequency = (gap.next.from - gap.previous.to) / Math.max(1, values);
  }
}
