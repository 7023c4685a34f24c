import type { Column, Index, KeyPart, Table } from '../catalog/catalog.js';
import { byteLength } from '../values/encoding.js';
import { collationOf, sameDefinition } from '../values/type-info.js';
import { columnSpread, samplePoints, type ColumnSpread, type PartShape } from './column-evidence.js';
import { entryOf, type IndexDocument, type StorageDocument, type TableDocument } from './document.js';
import { bucketsOf, ColumnHistogram } from './histogram.js';
import { fixedBytes, shortestRecordBytes } from './page-layout.js';
import { comparePoints, pointMapper, type Point } from './points.js';
import type { IndexSamples, SampledPart } from './range-extent.js';
import type { Histogram } from './statistics.js';

/** Counts of one table that differ by more than this factor were not taken from the same rows. */
const SAME_TABLE_TOLERANCE = 1.25;
const GUESSED_TEXT_BYTES = 100;

export const isAbout = (a: number, b: number, tolerance: number): boolean => a <= b * tolerance && b <= a * tolerance;

export const sameColumnPart = (a: PartShape, b: PartShape): boolean =>
  a.column.name === b.column.name && a.prefix === b.prefix;

const sameParts = (a: readonly KeyPart[], b: readonly KeyPart[]): boolean =>
  a.length === b.length && a.every((part, at) => sameColumnPart(part, b[at]));

function remember<Key, T>(
  cache: { get(key: Key): T | undefined; has(key: Key): boolean; set(key: Key, value: T): unknown },
  key: Key,
  make: () => T,
): T {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as T;
}

/**
 * What a statistics document says about one table, parsed on first use and kept for later requests.
 * The columns and indexes asked about may be those of a what-if variant of the table.
 */
export class TableFacts {
  readonly rows: number | undefined;
  /** The rows that dives find. `rows` is only InnoDB's sampled figure, and other counts are often exact. */
  readonly entries: number | undefined;
  private readonly indexNames = new WeakMap<Index, string | undefined>();
  private readonly indexSamples = new WeakMap<Index, IndexSamples>();
  private readonly shortestRecords = new WeakMap<Table, number>();
  private readonly histograms = new WeakMap<Column, Histogram | undefined>();
  private readonly sampledBytes = new WeakMap<Column, number | undefined>();
  private readonly spreads = new WeakMap<Column, ColumnSpread | undefined>();

  constructor(
    readonly table: Table,
    readonly entry: TableDocument,
  ) {
    const leafRows = this.leafEntries(table).map((leaf) => leaf?.rows ?? NaN);
    const total = leafRows.length > 0 ? leafRows.reduce((a, b) => a + b) : NaN;
    this.rows = entry.rows ?? (Number.isNaN(total) ? undefined : total);
    this.entries = this.rows && this.countEntries(this.rows);
  }

  /** By leaf partition number. */
  leafEntries(table: Table): (StorageDocument | undefined)[] {
    return (table.partitioning?.partitions ?? []).flatMap(({ name, subpartitions }) =>
      (subpartitions.length > 0 ? subpartitions : [name]).map((leaf) => entryOf(this.entry.partitions, leaf)),
    );
  }

  /** The entry that describes an index, going by its columns, since a what-if may reuse a name or change one. */
  indexEntry(index: Index, storage: StorageDocument = this.entry): IndexDocument | undefined {
    const name = remember(this.indexNames, index, () => {
      const { indexes } = this.table;
      const namesake = indexes.find((other) => other.name === index.name);
      if (namesake && sameParts(namesake.parts, index.parts)) return index.name;
      if (!namesake && entryOf(this.entry.indexes, index.name)) return index.name;
      const isClustered = (other: Index): boolean => other === this.table.primaryKey;
      return indexes.find(
        (other) => other.kind === 'btree' && !isClustered(other) && sameParts(other.parts, index.parts),
      )?.name;
    });
    return name === undefined ? undefined : entryOf(storage.indexes, name);
  }

  shortestRecord(table: Table): number {
    return remember(this.shortestRecords, table, () => shortestRecordBytes(table));
  }

  histogram(column: Column): Histogram | undefined {
    const document = entryOf(this.entry.columns, column.name)?.histogram;
    if (!document) return undefined;
    return remember(this.histograms, this.describedColumn(column), () => {
      const buckets = bucketsOf(document, column.type);
      return buckets && new ColumnHistogram(buckets, document['null-values'] ?? 0, column.type);
    });
  }

  /** The distinct values of one key part, NULL counting as one. */
  distinctOf(part: PartShape): number | undefined {
    const column = entryOf(this.entry.columns, part.column.name);
    const counted = column?.distinct === undefined ? undefined : column.distinct + Number((column.nulls ?? 0) > 0);
    if (counted !== undefined && part.prefix === undefined) return counted;
    const leading = this.table.indexes.filter((index) => sameColumnPart(index.parts[0], part));
    const indexed = leading.flatMap((index) => this.indexEntry(index)?.distinct?.[0] ?? []);
    return indexed.at(0) ?? counted ?? this.histogram(part.column)?.distinctValues;
  }

  /** Undefined where the document does not say. */
  nullFraction(column: Column): number | undefined {
    if (!column.nullable) return 0;
    const entry = entryOf(this.entry.columns, column.name);
    if (entry?.nulls === undefined || !this.entries) return entry?.histogram?.['null-values'];
    return Math.min(1, entry.nulls / this.entries);
  }

  meanBytes(column: Column, prefix?: number): number {
    const { type } = column;
    const present = 1 - (this.nullFraction(column) ?? 0);
    const fixed = fixedBytes(type, prefix);
    if (fixed !== undefined) return fixed * present;
    const longest = prefix ?? (type.kind === 'string' ? type.length : Infinity);
    if (type.kind === 'string' && type.storage === 'fixed') return longest * present;
    const sampled = remember(this.sampledBytes, column, () => {
      const samples = entryOf(this.entry.columns, column.name)?.samples ?? [];
      const bytes = samples.map((sample) => byteLength(String(sample), collationOf(type).charset));
      return bytes.length > 0 ? bytes.reduce((a, b) => a + b) / bytes.length : undefined;
    });
    return (
      Math.min(prefix ?? Infinity, sampled ?? Math.min(longest, 2 * Math.sqrt(longest) + 1, GUESSED_TEXT_BYTES)) *
      present
    );
  }

  /** `rows` is `entries`, or the figure that stands in for it. */
  samplesOf(index: Index, rows: number): IndexSamples {
    return remember(this.indexSamples, index, () => {
      const parts = index.extendedParts.map((part) => this.sampledPart(part, rows));
      return { parts, keys: this.sampleKeys(index) };
    });
  }

  private sampledPart(part: KeyPart, rows: number): SampledPart {
    const build = (): ColumnSpread | undefined => this.buildSpread(part, rows);
    const whole = part.prefix === undefined ? this.describedColumn(part.column) : undefined;
    let spread: ColumnSpread | undefined | null = null;
    return {
      descending: part.descending,
      nullFraction: this.nullFraction(part.column),
      toPoint: pointMapper(part.column.type),
      spread: () => (spread === null ? (spread = whole ? remember(this.spreads, whole, build) : build()) : spread),
    };
  }

  private buildSpread(part: PartShape, rows: number): ColumnSpread | undefined {
    const holds = ({ column, prefix }: KeyPart): boolean =>
      column.name === part.column.name && (prefix ?? Infinity) >= (part.prefix ?? Infinity);
    const sampled = this.table.indexes
      .map((index) => ({ at: index.parts.findIndex(holds), keys: this.indexEntry(index)?.samples ?? [] }))
      .filter(({ at, keys }) => at >= 0 && keys.length > 0 && keys.every((key) => key.length > at))
      .sort((a, b) => a.at - b.at || b.keys.length - a.keys.length)
      .at(0);
    return columnSpread(part, {
      rows,
      entry: entryOf(this.entry.columns, part.column.name),
      distinct: this.distinctOf(part),
      ...(sampled && { [sampled.at === 0 ? 'leading' : 'scattered']: sampled.keys.map((key) => key[sampled.at]) }),
    });
  }

  /** From whichever index shares the most leading parts. One part alone says no more than the column's spread. */
  private sampleKeys(index: Index): (Point | null)[][] {
    const parts = index.extendedParts;
    const [best] = [index, ...this.table.indexes]
      .map((other) => {
        const keys = this.indexEntry(other)?.samples ?? [];
        const differs = other.parts.findIndex((part, at) => !parts[at] || !sameColumnPart(part, parts[at]));
        const shared = keys.reduce(
          (least, key) => Math.min(least, key.length),
          differs < 0 ? other.parts.length : differs,
        );
        return { keys, shared: keys.length > 0 ? shared : 0 };
      })
      .sort((a, b) => b.shared - a.shared);
    if (best.shared < 2) return [];
    const columns = parts.slice(0, best.shared).map((part, at) =>
      samplePoints(
        best.keys.map((key) => key[at]),
        part,
      ),
    );
    return best.keys
      .map((_, row) => columns.map((points) => points[row]))
      .filter((key): key is (Point | null)[] => !key.includes(undefined))
      .sort((a, b) => a.reduce<number>((order, point, at) => order || comparePoints(point, b[at]), 0));
  }

  /** The described table's own column where a what-if left it alone, so that what was parsed is shared. */
  private describedColumn(column: Column): Column {
    const own = this.table.columns.find((other) => other.name === column.name);
    return own && own.nullable === column.nullable && sameDefinition(own.type, column.type) ? own : column;
  }

  private countEntries(rows: number): number {
    const { primaryKey, indexes } = this.table;
    const keyColumn =
      primaryKey?.parts.length === 1 ? entryOf(this.entry.columns, primaryKey.parts[0].column.name) : undefined;
    const counts = indexes
      .filter((index) => !index.unique && !index.multiValued)
      .flatMap((index) => {
        const distinct = this.indexEntry(index)?.distinct ?? [];
        return distinct.length > index.parts.length ? distinct.slice(-1) : [];
      })
      .sort((a, b) => a - b);
    const candidates = [keyColumn?.distinct, counts[counts.length >> 1]];
    return candidates.find((count) => count !== undefined && isAbout(count, rows, SAME_TABLE_TOLERANCE)) ?? rows;
  }
}
