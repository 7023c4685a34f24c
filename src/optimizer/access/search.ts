import type { Index } from '../../catalog/catalog.js';
import type { EstimateSource } from '../../statistics/statistics.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import type { IndexEstimate, RangeRequest, TableProfile } from './contract.js';

/** One run of range analysis: its input, and what the access methods learn on the way. */
export class Search {
  readonly profile: TableProfile;
  readonly tableRows: number;
  /** The usable candidates. Interval sets are listed in the same order. */
  readonly indexes: Index[] = [];
  readonly estimates: (IndexEstimate | undefined)[] = [];
  /** By index number, the rows of the ranges last costed on it. MySQL costs intersections by these, stale or not. */
  readonly latestRows: number[] = [];
  /** The ranges last costed were too many to dive for. */
  latestByStatistics = false;
  matchingRows: number;
  possible: IndexSet = BitSet.EMPTY;
  runTime: IndexSet = BitSet.EMPTY;

  constructor(readonly request: RangeRequest) {
    this.profile = request.profile;
    this.tableRows = this.matchingRows = request.profile.statistics.rows;
  }

  /** No other table is read between this one's rows. */
  get isOnlyTable(): boolean {
    return this.request.block.relations.length === 1;
  }

  lowerMatchingRows(rows: number): void {
    this.matchingRows = Math.min(this.matchingRows, Math.trunc(rows));
  }

  /** Opens a part of the trace that `optimizer_trace_features` can leave out. */
  detail(trace: TraceObject | undefined, key: string): TraceObject | undefined {
    return this.showsDetail(trace, key) ? trace?.object(key) : undefined;
  }

  detailList(trace: TraceObject | undefined, key: string): TraceList | undefined {
    return this.showsDetail(trace, key) ? trace?.list(key) : undefined;
  }

  private showsDetail(trace: TraceObject | undefined, key: string): boolean {
    const shown = this.profile.settings.optimizer_trace_features.range_optimizer;
    if (!shown) trace?.set({ [key]: '...' });
    return shown;
  }
}

const TRUST: Readonly<Record<EstimateSource, number>> = {
  pinned: 5,
  dataset: 4,
  statistics: 3,
  samples: 2,
  histogram: 1,
  guess: 0,
};

export const leastTrusted = (a: EstimateSource, b: EstimateSource): EstimateSource => (TRUST[a] <= TRUST[b] ? a : b);

export const sourceOf = (parts: readonly { readonly source: EstimateSource }[]): EstimateSource =>
  parts.reduce<EstimateSource>((source, part) => leastTrusted(source, part.source), 'pinned');
