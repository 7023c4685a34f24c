import type { Column, Index, Table } from '../catalog/catalog.js';
import { leafCount } from '../catalog/partitions.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { Extent, MeasuredTable } from '../statistics/measured.js';
import { fixedBytes } from '../statistics/page-layout.js';
import { byteLength } from '../values/encoding.js';
import { collationOf } from '../values/type-info.js';
import type { Value } from '../values/value.js';
import type { TableData } from './dataset.js';
import { isUnsupported } from './derived-columns.js';

/** Mean lengths are taken from this many rows, evenly spread. */
const ROWS_WEIGHED = 1000;

/** Undefined where the work needs a generated column whose function dryplan cannot evaluate. */
export function ifEvaluable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isUnsupported(error)) return undefined;
    throw error;
  }
}

function storedBytes(value: Value, { type }: Column, prefix?: number): number {
  if (value === null) return 0;
  const padded = type.kind === 'string' && type.storage === 'fixed' ? (prefix ?? type.length) : 0;
  return (
    fixedBytes(type, prefix) ?? Math.max(padded, byteLength(String(value).slice(0, prefix), collationOf(type).charset))
  );
}

class TableMeasures implements MeasuredTable {
  readonly rows: number;
  private readonly leaves: number;
  private rowsByLeaf: number[] | undefined;
  private readonly distinctCounts: (number | undefined)[][] = [];
  private readonly meanWidths = new Map<string, number | undefined>();

  constructor(
    table: Table,
    private readonly data: TableData,
  ) {
    this.rows = data.rowCount;
    this.leaves = table.partitioning ? leafCount(table.partitioning) : 1;
  }

  leafRows(): readonly number[] {
    if (this.rowsByLeaf) return this.rowsByLeaf;
    const leafOfRow = this.data.partitions();
    const rows = Array.from({ length: this.leaves }, (): number => (leafOfRow ? 0 : this.rows));
    for (const leaf of leafOfRow ?? []) if (leaf < rows.length) rows[leaf]++;
    return (this.rowsByLeaf = rows);
  }

  distinct(index: Index, parts: number): number | undefined {
    return ((this.distinctCounts[index.number] ??= [])[parts] ??= ifEvaluable(() => {
      const entries = this.data.index(index);
      let count = 0;
      for (let at = 0; at < entries.rowIds.length; at = entries.nextPrefix(at, parts)) count++;
      return count;
    }));
  }

  distinctByLeaf(index: Index, parts: number): number[] {
    const entries = this.data.index(index);
    const leafOfRow = this.data.partitions();
    const counts = Array.from({ length: this.leaves }, () => 0);
    const lastCounted = counts.map(() => -1);
    for (let at = 0; at < entries.rowIds.length;) {
      for (const end = entries.nextPrefix(at, parts); at < end; at++) {
        const leaf = leafOfRow?.[entries.rowIds[at]] ?? 0;
        if (lastCounted[leaf] !== end) counts[leaf]++;
        lastCounted[leaf] = end;
      }
    }
    return counts;
  }

  meanBytes(column: Column, prefix?: number): number | undefined {
    const key = `${column.ordinal} ${prefix}`;
    if (!this.meanWidths.has(key))
      this.meanWidths.set(key, this.rows > 0 ? ifEvaluable(() => this.weigh(column, prefix)) : undefined);
    return this.meanWidths.get(key);
  }

  extent(index: Index, range: KeyRange, partitions?: readonly number[]): Extent | undefined {
    const entries = ifEvaluable(() => this.data.index(index));
    if (!entries) return undefined;
    const { from, to } = entries.locate(range);
    const leafOfRow = partitions && partitions.length < this.leaves ? this.data.partitions() : undefined;
    if (!leafOfRow) return { before: from, rows: to - from };
    const wanted = new Set(partitions);
    let rows = 0;
    for (let at = from; at < to; at++) if (wanted.has(leafOfRow[entries.rowIds[at]])) rows++;
    return { before: from, rows };
  }

  private weigh(column: Column, prefix?: number): number {
    const read = this.data.reader(column.ordinal);
    const count = Math.min(this.rows, ROWS_WEIGHED);
    let bytes = 0;
    for (let at = 0; at < count; at++) bytes += storedBytes(read(Math.floor((at * this.rows) / count)), column, prefix);
    return bytes / count;
  }
}

const measuresByData = new WeakMap<TableData, TableMeasures>();

export function measuresOf(table: Table, data: TableData): TableMeasures {
  let measures = measuresByData.get(data);
  if (!measures) measuresByData.set(data, (measures = new TableMeasures(table, data)));
  return measures;
}
