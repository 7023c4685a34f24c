import type { Row } from '../../values/value.js';
import { Allowance, bytesOfRow, type Meter } from './meter.js';

/**
 * The rows of a derived table, a set operation or a const table. A lateral table is filled many times while a sort
 * above may still hold ids of its earlier rows, so a new fill can follow the old ones instead of replacing them.
 */
export class TemporaryTable {
  rows: Row[] = [];
  /** The id of the latest fill's first row. */
  start = 0;
  /** Counts the fills, so that an index can tell that it is out of date. */
  version = 0;
  /** It has to be filled before it is read. */
  stale = true;
  private starts: number[] = [];
  private readonly allowance: Allowance;

  constructor(meter: Meter) {
    this.allowance = new Allowance(meter);
  }

  get filledRows(): number {
    return this.rows.length - this.start;
  }

  beginFill(keepEarlier: boolean): void {
    if (!keepEarlier) this.clear();
    if (this.filledRows > 0) this.starts.push(this.start);
    this.start = this.rows.length;
    this.version++;
    this.stale = false;
  }

  /** Adds a copy of the row, and gives its id. */
  append(row: Row): number {
    this.allowance.take(bytesOfRow(row));
    return this.rows.push(row.slice()) - 1;
  }

  /** The row's place within its own fill, which is the same each time that fill is repeated. */
  positionOf(rowId: number): number {
    if (rowId >= this.start) return rowId - this.start;
    return rowId - (this.starts.findLast((start) => start <= rowId) ?? 0);
  }

  clear(): void {
    this.rows = [];
    this.starts = [];
    this.start = 0;
    this.stale = true;
    this.allowance.release();
  }
}
