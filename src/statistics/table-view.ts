import type { Column, Index, Table } from '../catalog/catalog.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { Settings } from '../settings/settings.js';
import type { Warnings } from '../support/warnings.js';
import { domainGrowth, estimateDistinct, grownDistinct } from './distinct-counts.js';
import type { StorageDocument } from './document.js';
import { diveResult } from './innodb-dive.js';
import type { Extent, MeasuredTable } from './measured.js';
import {
  afterRandomInserts,
  allocatedPages,
  estimateLeafPages,
  leafPagesWithin,
  PAGE_BYTES,
  relativeDensity,
  type MeanBytes,
} from './page-layout.js';
import { pinnedRows, type RangeRows } from './pins.js';
import { RangeEstimator } from './range-extent.js';
import type { EstimateSource, Histogram, RowEstimate, TableStatistics } from './statistics.js';
import { isAbout, type TableFacts } from './table-facts.js';

const GUESSED_ROWS = 10_000;
/** InnoDB's row count is sampled, so a dataset this close to it is taken to be the table itself. */
const SAME_ROWS_TOLERANCE = 1.1;
/** MySQL takes a table below this share of the buffer pool to be wholly cached. */
const SMALL_SHARE_OF_POOL = 0.2;

/** What one request applies to every table. */
export interface ViewContext {
  readonly settings: Settings;
  readonly warnings: Warnings;
  readonly cached?: number;
  readonly factorOf: (table: string) => number;
  readonly rowsOf: (table: string) => number | undefined;
}

export interface TableSources {
  readonly facts: TableFacts;
  readonly measured?: MeasuredTable;
  readonly pins?: readonly RangeRows[];
}

/** A partition, or the whole of an unpartitioned table, before `scale`. */
interface Leaf {
  readonly rows: number;
  readonly entry: StorageDocument | undefined;
}

function cachedBySize(pages: number, settings: Settings): number {
  const share = (pages * PAGE_BYTES) / settings.innodb_buffer_pool_size;
  return Math.max(0, Math.min(1, 1 - (share - SMALL_SHARE_OF_POOL) / (1 - SMALL_SHARE_OF_POOL)));
}

const sum = <T>(items: readonly T[], figure: (item: T) => number): number =>
  items.reduce((total, item) => total + figure(item), 0);

/** One table's statistics for one request: the document's figures, else the dataset's, else guesses. */
export class TableView implements TableStatistics {
  readonly rows: number;
  readonly rowsSource: EstimateSource;
  readonly pages: number;
  readonly cachedIsMeasured: boolean;
  private readonly facts: TableFacts;
  private readonly measured: MeasuredTable | undefined;
  private readonly pins: readonly RangeRows[] | undefined;
  private readonly factor: number;
  /** The whole table's stated rows, and the entries that a dive would find, both before `scale`. */
  private readonly allRows: number;
  private readonly entries: number;
  private readonly allLeaves: readonly Leaf[];
  private readonly leaves: readonly Leaf[];
  private readonly rowsPerKeys: number[][] = [];
  private readonly leafPageCounts: number[][] = [];
  private readonly indexesCached: number[] = [];
  private tableCached: number | undefined = undefined;
  private upperBound: number | undefined = undefined;
  private readonly meanBytes: MeanBytes = (column, prefix) =>
    this.measured?.meanBytes(column, prefix) ?? this.facts.meanBytes(column, prefix);

  constructor(
    private readonly table: Table,
    private readonly partitions: readonly number[] | undefined,
    { facts, measured, pins }: TableSources,
    private readonly context: ViewContext,
  ) {
    this.facts = facts;
    this.pins = pins;
    // A table that the dataset leaves empty says nothing about one that has rows.
    this.measured = measured?.rows === 0 && facts.rows ? undefined : measured;
    this.factor = context.factorOf(table.name);
    this.rowsSource = facts.rows !== undefined ? 'statistics' : measured ? 'dataset' : 'guess';
    this.allRows = facts.rows ?? measured?.rows ?? this.guessRows();
    const counted = this.measured?.rows;
    const isWhole = counted !== undefined && isAbout(counted, this.allRows, SAME_ROWS_TOLERANCE);
    this.entries = isWhole ? counted : (facts.entries ?? this.allRows);
    const allLeaves = (this.allLeaves = this.findLeaves());
    this.leaves = partitions?.map((number) => allLeaves[number]) ?? allLeaves;
    this.rows = Math.max(1, Math.round(sum(this.leaves, (leaf) => leaf.rows) * this.factor));
    this.pages = sum(this.leaves, (leaf) => this.scaled(this.pagesOf(leaf)));
    this.cachedIsMeasured = table.partitioning === undefined;
  }

  get rowsUpperBound(): number {
    return (this.upperBound ??= sum(this.leafPagesByLeaf(undefined), (pages) =>
      Math.floor((2 * PAGE_BYTES * pages) / this.facts.shortestRecord(this.table)),
    ));
  }

  cached(index?: Index): number {
    if (!index) return (this.tableCached ??= this.computeCached(this.table.primaryKey));
    return (this.indexesCached[index.number] ??= this.computeCached(index));
  }

  private computeCached(index: Index | undefined): number {
    if (!index || !this.cachedIsMeasured) return this.cachedBySize(index);
    if (this.context.cached !== undefined) return this.context.cached;
    const { facts } = this;
    const { primaryKey } = this.table;
    const stated =
      facts.indexEntry(index)?.cached ?? facts.entry.cached ?? (primaryKey && facts.indexEntry(primaryKey)?.cached);
    if (stated !== undefined && this.factor <= 1) return stated;
    return Math.min(stated ?? 1, this.cachedBySize(index));
  }

  rowsPerKey(index: Index, parts: number): number {
    return ((this.rowsPerKeys[index.number] ??= [])[parts] ??= this.computeRowsPerKey(index, parts));
  }

  leafPages(index: Index): number {
    return sum(this.leafPagesByLeaf(index), (pages) => pages);
  }

  dive(index: Index, range: KeyRange): RowEstimate {
    const { measured, entries } = this;
    const counted = range.unknownFrom === undefined ? measured?.extent(index, range, this.partitions) : undefined;
    if (measured && counted) {
      const { before, rows } = counted;
      const ratio = (entries / Math.max(1, measured.rows)) * this.factor;
      return { rows: this.asInnoDb(index, range, { before: before * ratio, rows: rows * ratio }), source: 'dataset' };
    }
    const distinct = (parts: number): number => Math.max(1, this.distinctInTable(index, parts));
    const extent = new RangeEstimator(this.facts.samplesOf(index, entries), entries, distinct, range).estimate();
    if (extent.source === 'guess' || (extent.source === 'statistics' && range.unknownFrom === undefined)) {
      this.warnOfGuess(
        `No samples tell how many rows lie in a range of ${this.describe(index)}; typical figures stand in`,
      );
    }
    const growth = this.factor === 1 ? 1 : this.rangeGrowth(index, extent.fixedParts);
    const rows = extent.rows * growth * this.survivingShare(index, range);
    return { rows: this.asInnoDb(index, range, { before: extent.before, rows }), source: extent.source };
  }

  pinned(index: Index, print: () => readonly string[]): number | undefined {
    return this.pins && pinnedRows(this.pins, index.name, print);
  }

  histogram(column: Column): Histogram | undefined {
    return this.facts.histogram(column);
  }

  private guessRows(): number {
    const { entry } = this.facts;
    const counts = Object.values(entry.indexes ?? {}).flatMap((index) => index.distinct?.slice(-1) ?? []);
    const rows = counts.reduce((a, b) => Math.max(a, b), 0) || GUESSED_ROWS;
    this.warnOfGuess(`Table '${this.table.name}' has no row count; the plan assumes ${rows} rows`);
    return rows;
  }

  private findLeaves(): readonly Leaf[] {
    const { facts, table, allRows, measured } = this;
    if (!table.partitioning) return [{ rows: allRows, entry: facts.entry }];
    const entries = facts.leafEntries(table);
    const stated = entries.flatMap((entry) => entry?.rows ?? []);
    const counted = stated.length === 0 && measured?.rows ? measured.leafRows() : undefined;
    const evenShare = Math.max(0, allRows - sum(stated, (rows) => rows)) / (entries.length - stated.length);
    return entries.map((entry, number) => ({
      rows: entry?.rows ?? (counted && measured ? (counted[number] * allRows) / measured.rows : evenShare),
      entry,
    }));
  }

  private scaled(pages: number): number {
    return Math.max(1, Math.round(pages * this.factor));
  }

  /** The leaf's part of a figure that is given only for the whole table. */
  private shareOf(leaf: Leaf, figure: number | undefined): number | undefined {
    return figure === undefined ? undefined : (figure * leaf.rows) / Math.max(1, this.allRows);
  }

  private statedPages(leaf: Leaf): number | undefined {
    return leaf.entry?.pages ?? this.shareOf(leaf, this.facts.entry.pages);
  }

  private pagesOf(leaf: Leaf): number {
    return this.statedPages(leaf) ?? allocatedPages(Math.round(this.leafPagesOf(leaf, undefined)));
  }

  /** After `scale`. Without `index`, those of the clustered index. */
  private leafPagesByLeaf(index: Index | undefined): readonly number[] {
    const slot = index ? index.number + 1 : 0;
    return (this.leafPageCounts[slot] ??= this.leaves.map((leaf) => this.scaled(this.leafPagesOf(leaf, index))));
  }

  private leafPagesOf(leaf: Leaf, index: Index | undefined = this.table.primaryKey): number {
    const { facts, table } = this;
    const stated =
      index &&
      ((leaf.entry && facts.indexEntry(index, leaf.entry)?.leafPages) ??
        this.shareOf(leaf, facts.indexEntry(index)?.leafPages));
    if (stated !== undefined) return stated;
    const pages = index === table.primaryKey ? this.statedPages(leaf) : undefined;
    if (pages !== undefined) return leafPagesWithin(pages);
    const rows = this.shareOf(leaf, this.entries) ?? 0;
    const packed = estimateLeafPages(table, index, rows, this.meanBytes);
    const hasGrown = index !== table.primaryKey && facts.table.indexes.some((other) => other.name === index?.name);
    return hasGrown ? afterRandomInserts(packed) : packed;
  }

  private cachedBySize(index: Index | undefined): number {
    const { indexes, primaryKey } = this.table;
    const secondaryPages = (other: Index): number =>
      other === primaryKey || other.kind !== 'btree' ? 0 : sum(this.leafPagesByLeaf(other), allocatedPages);
    const pages = index === undefined || index === primaryKey ? this.pages : sum(indexes, secondaryPages);
    return cachedBySize(pages, this.context.settings);
  }

  /** A partitioned table answers from its largest partition, pruned or not. */
  private computeRowsPerKey(index: Index, parts: number): number {
    const leaf = this.allLeaves.reduce((largest, other) => (other.rows > largest.rows ? other : largest));
    const rows = Math.round(leaf.rows * this.factor);
    if (rows === 0 || index.kind !== 'btree') return 1;
    const stated = leaf.entry && this.facts.indexEntry(index, leaf.entry)?.distinct?.[parts - 1];
    const distinct = this.grown(index, parts, stated ?? this.distinctInLeaf(index, parts, leaf), leaf.rows);
    return distinct === 0 ? Math.fround(rows) : Math.max(1, Math.fround(Math.fround(rows) / Math.fround(distinct)));
  }

  private distinctInLeaf(index: Index, parts: number, leaf: Leaf): number {
    const distinct = this.distinctInTable(index, parts);
    const share = leaf.rows / Math.max(1, this.allRows);
    return Math.round(grownDistinct(distinct, this.entries, share, this.splitsBy(index, parts) ? share : 1));
  }

  private distinctInTable(index: Index, parts: number): number {
    const { facts, measured, entries } = this;
    const stated = facts.indexEntry(index)?.distinct?.[parts - 1];
    if (stated !== undefined) return stated;
    const counted = measured?.distinct(index, parts);
    if (measured && counted) return grownDistinct(counted, measured.rows, entries / measured.rows, 1);
    const leading = index.extendedParts.slice(0, parts);
    const { distinct, guessed } = estimateDistinct(facts, this.table, leading, entries, this.context.rowsOf);
    if (guessed) this.warnOfGuess(`No distinct counts describe ${this.describe(index)}; its rows per key are guessed`);
    return distinct;
  }

  private grown(index: Index, parts: number, distinct: number, rows: number): number {
    if (this.factor === 1) return distinct;
    const growths = index.extendedParts.slice(0, parts).map(({ column }) => this.domainGrowth(column));
    return grownDistinct(
      distinct,
      rows,
      this.factor,
      growths.reduce((product, growth) => product * growth, 1),
    );
  }

  private domainGrowth(column: Column): number {
    return domainGrowth(this.table, column, this.factor, this.context.factorOf);
  }

  /** Under `scale` a range keeps its share of the rows that have its fixed parts' values. */
  private rangeGrowth(index: Index, fixedParts: number): number {
    if (fixedParts === 0) return this.factor;
    const distinct = Math.max(1, this.distinctInTable(index, fixedParts));
    return (this.factor * distinct) / this.grown(index, fixedParts, distinct, this.entries);
  }

  /** Whether one of the leading parts has a say in which partition a row goes to. */
  private splitsBy(index: Index, parts: number): boolean {
    const { scheme, subscheme } = this.table.partitioning ?? {};
    const columns = [...(scheme?.columns ?? []), ...(subscheme?.columns ?? [])];
    return index.extendedParts
      .slice(0, parts)
      .some((part) => columns.some((column) => column.name === part.column.name));
  }

  /** Samples cover the whole table. A range on a partitioning column already lies within the partitions left. */
  private survivingShare(index: Index, { start, end }: KeyRange): number {
    if (!this.partitions || this.splitsBy(index, Math.max(start.length, end.length))) return 1;
    return sum(this.leaves, (leaf) => leaf.rows) / Math.max(1, this.allRows);
  }

  /** Each partition is dived into apart; the range is taken to be spread over them by their sizes. */
  private asInnoDb(index: Index, range: KeyRange, { before, rows }: Extent): number {
    const { leaves, factor } = this;
    const leafPages = this.leafPagesByLeaf(index);
    const density = this.density(index, range);
    const surviving = sum(leaves, (leaf) => leaf.rows);
    let total = 0;
    for (let at = 0; at < leaves.length; at++) {
      const leaf = leaves[at];
      const entries = ((this.allRows > 0 ? this.shareOf(leaf, this.entries) : undefined) ?? this.entries) * factor;
      const share = surviving > 0 ? leaf.rows / surviving : 1 / leaves.length;
      const tree = { entriesPerLeaf: (density * entries) / leafPages[at], statedRows: Math.round(leaf.rows * factor) };
      total += diveResult({ before, rows: rows * share }, tree);
    }
    return Math.max(1, Math.round(total));
  }

  /** NULLs take no room, so more of them fit in a leaf than the index's mean, and fewer of the other keys. */
  private density(index: Index, { start, startOpen, end, endOpen }: KeyRange): number {
    const { column, descending } = index.parts[0];
    const nullFraction = this.facts.nullFraction(column) ?? 0;
    if (nullFraction === 0 || nullFraction === 1) return 1;
    const [low, lowOpen, high] = descending ? [end, endOpen, start] : [start, startOpen, end];
    const { nulls, others } = relativeDensity(this.table, index, nullFraction, this.meanBytes);
    if (high[0] === null) return nulls;
    return low.length === 0 || (low[0] === null && !lowOpen) ? 1 : others;
  }

  private describe(index: Index): string {
    return `index '${index.name}' of table '${this.table.name}'`;
  }

  private warnOfGuess(message: string): void {
    this.context.warnings.add('guessed-statistics', message);
  }
}
