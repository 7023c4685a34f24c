import type { Column, Index, Table } from '../catalog/catalog.js';
import type { KeyRange } from '../ranges/key-range.js';

/** Where a range lies in an index: `rows` entries, after `before` others. */
export interface Extent {
  readonly before: number;
  readonly rows: number;
}

/** Exact figures about a table's rows in a dataset. Undefined where a generated column cannot be evaluated. */
export interface MeasuredTable {
  readonly rows: number;
  /** By leaf number; an unpartitioned table is one leaf. */
  leafRows(): readonly number[];
  /** The distinct values of the first `parts` extended parts, NULL counting as one. */
  distinct(index: Index, parts: number): number | undefined;
  /** The mean bytes that InnoDB stores for a column, a NULL taking none. */
  meanBytes(column: Column, prefix?: number): number | undefined;
  /** Counts only rows of the given leaf partitions, if any are given. */
  extent(index: Index, range: KeyRange, partitions?: readonly number[]): Extent | undefined;
}

/** How a dataset supplies range counts, and the figures that a statistics document lacks. */
export interface Measured {
  of(table: Table): MeasuredTable;
}
