// How InnoDB lays rows out in pages, for the sizes that a statistics document does not give.
import type { Column, Index, KeyPart, Table } from '../catalog/catalog.js';
import { isBlobLike, keyBytes } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';

export const PAGE_BYTES = 16_384;
/** What is left after the page's header, trailer and two sentinel records. */
const USABLE_BYTES = PAGE_BYTES - 132;
/** A clustered index keeps a sixteenth of each page free for updates. */
const CLUSTERED_RESERVE = PAGE_BYTES / 16;
/** Page splits leave an index this full in the long run. */
const RANDOM_INSERT_FILL = 0.7;
const RECORD_HEADER_BYTES = 5;
/** Each record's share of the page directory. */
const SLOT_BYTES = 0.5;
const TRANSACTION_BYTES = 13;
const ROW_ID_BYTES = 6;
const DOCUMENT_ID_BYTES = 8;
const LONGEST_SHORT_FIELD = 127;
/** A segment takes single pages up to this many, and then whole extents. */
const SINGLE_PAGES = 32;
const EXTENT_PAGES = 64;

/** The mean stored bytes of a column, or of its prefix. */
export type MeanBytes = (column: Column, prefix?: number) => number;

/** Undefined for a type whose values are stored at their own length. */
export function fixedBytes(type: SqlType, prefix?: number): number | undefined {
  const varies =
    isBlobLike(type) || (type.kind === 'string' && (type.storage !== 'fixed' || type.collation.maxBytes > 1));
  return varies ? undefined : keyBytes(type, prefix);
}

const storedColumns = (table: Table): Column[] => table.columns.filter((column) => column.generated?.stored !== false);

const nullFlagBytes = (columns: readonly Column[]): number =>
  Math.ceil(columns.filter((column) => column.nullable).length / 8);

const clusteredOverhead = (table: Table): number =>
  RECORD_HEADER_BYTES +
  TRANSACTION_BYTES +
  (table.primaryKey ? 0 : ROW_ID_BYTES) +
  (table.indexes.some((index) => index.kind === 'fulltext') ? DOCUMENT_ID_BYTES : 0) +
  nullFlagBytes(storedColumns(table));

/** The figure by which InnoDB bounds the rows that its leaves could hold. */
export function shortestRecordBytes(table: Table): number {
  const leastBytes = ({ type }: Column): number =>
    fixedBytes(type) ??
    (type.kind === 'string' && !isBlobLike(type) && type.length * type.collation.maxBytes > LONGEST_SHORT_FIELD
      ? 2
      : 1);
  return storedColumns(table).reduce((sum, column) => sum + leastBytes(column), clusteredOverhead(table));
}

function fieldBytes({ column, prefix }: Pick<KeyPart, 'column' | 'prefix'>, meanBytes: MeanBytes): number {
  const bytes = meanBytes(column, prefix);
  if (fixedBytes(column.type) !== undefined) return bytes;
  return bytes + (bytes > LONGEST_SHORT_FIELD ? 2 : Math.min(1, bytes));
}

function secondaryRecordBytes(table: Table, index: Index, meanBytes: MeanBytes): number {
  const held = ({ column }: KeyPart): boolean =>
    index.parts.some((part) => part.column.ordinal === column.ordinal && part.prefix === undefined);
  const parts = [...index.parts, ...(table.primaryKey?.parts.filter((part) => !held(part)) ?? [])];
  const overhead =
    RECORD_HEADER_BYTES + nullFlagBytes(parts.map((part) => part.column)) + (table.primaryKey ? 0 : ROW_ID_BYTES);
  return parts.reduce((sum, part) => sum + fieldBytes(part, meanBytes), overhead);
}

/** How many entries with NULL in the first part fit in a page, and how many others, relative to the mean. */
export function relativeDensity(
  table: Table,
  index: Index,
  nullFraction: number,
  meanBytes: MeanBytes,
): { nulls: number; others: number } {
  const mean = secondaryRecordBytes(table, index, meanBytes) + SLOT_BYTES;
  const firstPart = fieldBytes(index.parts[0], meanBytes);
  return { nulls: mean / (mean - firstPart), others: mean / (mean - firstPart + firstPart / (1 - nullFraction)) };
}

/** The leaves of an index that was built in one pass; without `index`, of the clustered one. */
export function estimateLeafPages(table: Table, index: Index | undefined, rows: number, meanBytes: MeanBytes): number {
  const clustered = index === undefined || index === table.primaryKey;
  const recordBytes = clustered
    ? storedColumns(table).reduce((sum, column) => sum + fieldBytes({ column }, meanBytes), clusteredOverhead(table))
    : secondaryRecordBytes(table, index, meanBytes);
  const room = USABLE_BYTES - (clustered ? CLUSTERED_RESERVE : 0);
  return Math.max(1, Math.ceil((rows * (recordBytes + SLOT_BYTES)) / room));
}

/** The leaves of the same index had it been filled a row at a time, in no particular order. */
export const afterRandomInserts = (leafPages: number): number =>
  leafPages <= 1 ? 1 : Math.ceil(leafPages / RANDOM_INSERT_FILL);

/** The pages that an index with this many leaves takes on disk, its root and part-used extents included. */
export function allocatedPages(leafPages: number): number {
  if (leafPages <= 1) return 1;
  if (leafPages <= SINGLE_PAGES) return leafPages + 1;
  return 1 + SINGLE_PAGES + EXTENT_PAGES * Math.ceil((leafPages - SINGLE_PAGES) / EXTENT_PAGES);
}

/** A likely number of leaves for an index of this size. */
export const leafPagesWithin = (pages: number): number =>
  Math.max(1, pages <= SINGLE_PAGES + 1 ? pages - 1 : Math.round(Math.min(pages * 0.9, pages - EXTENT_PAGES / 2)));
