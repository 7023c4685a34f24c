import type { Column, Index, Table } from '../catalog/catalog.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';

/** Where a figure came from, most trusted first. */
export type EstimateSource = 'pinned' | 'dataset' | 'statistics' | 'samples' | 'histogram' | 'guess';

export interface RowEstimate {
  readonly rows: number;
  readonly source: EstimateSource;
}

/** MySQL's own histogram. Fractions are of all rows; undefined means that it cannot be used for this constant. */
export interface Histogram {
  readonly nullFraction: number;
  readonly distinctValues: number;
  equalTo(value: Value, type: SqlType): number | undefined;
  lessThan(value: Value, type: SqlType): number | undefined;
  greaterThan(value: Value, type: SqlType): number | undefined;
}

/** What InnoDB would tell the optimizer about a table, or about its unpruned partitions. Gaps are already filled. */
export interface TableStatistics {
  /** At least 1. */
  readonly rows: number;
  readonly rowsSource: EstimateSource;
  /** The size of the clustered index. */
  readonly pages: number;
  /** The most rows that the clustered index's leaves could hold. */
  readonly rowsUpperBound: number;
  /** The fraction of an index, or with none of the table, that is in the buffer pool, size heuristic included. */
  cached(index?: Index): number;
  /** False where `cached` is the size heuristic's figure, which a trace prints as -1. */
  readonly cachedIsMeasured: boolean;
  /** Rows per value of the first `parts` extended parts, as a 32-bit float. */
  rowsPerKey(index: Index, parts: number): number;
  leafPages(index: Index): number;
  /** What an index dive would answer: at least 1, doubled and capped as InnoDB does. */
  dive(index: Index, range: KeyRange): RowEstimate;
  /** The request's `rangeRows` entry for these ranges. `print` is called only if the index has entries. */
  pinned(index: Index, print: () => readonly string[]): number | undefined;
  histogram(column: Column): Histogram | undefined;
}

/** The statistics as one request sees them: pins, what-if indexes, scale and cache state applied. */
export interface Statistics {
  /** `partitions` are leaf numbers; absent means all. */
  of(table: Table, partitions?: readonly number[]): TableStatistics;
}
