import type { Index, Table } from '../catalog/catalog.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { Row, Value } from '../values/value.js';

/** Positions `from` up to but not including `to`. */
export interface Span {
  from: number;
  to: number;
}

/** An index's entries in its physical order, equal keys by row id. */
export interface OrderedIndex {
  /** The row id at each position. A multi-valued index lists a row once for each element. */
  readonly rowIds: Uint32Array;
  locate(range: KeyRange): Span;
  /** Writes to `into` the entries whose first `key.length` extended parts equal `key`. Allocates nothing. */
  lookup(key: Row, into: Span): void;
  /** The first position after `position` that differs from it in the first `parts` parts. */
  nextPrefix(position: number, parts: number): number;
}

/** Row ids count from 0 in primary-key order, or in load order without one. */
export interface TableData {
  readonly rowCount: number;
  /** Generated and hidden columns are readable too, including those that a what-if adds. */
  reader(ordinal: number): (rowId: number) => Value;
  /** Built on first use and kept, so a what-if index costs one sort. */
  index(index: Index): OrderedIndex;
  /** Each row's leaf partition, for a partitioned table. */
  partitions(): Uint16Array | undefined;
}

/** Immutable rows for a catalog's tables, held in shared memory. A table that was given no rows is empty. */
export interface Dataset {
  /** `table` may be a what-if variant of the table that was loaded. */
  table(table: Table): TableData;
}
