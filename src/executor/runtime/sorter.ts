import { comparatorFor, type Comparator } from '../../values/compare.js';
import type { Value } from '../../values/value.js';
import type { Field } from './keys.js';
import { Allowance, bytesOfValue, type Meter } from './meter.js';

export interface SortField extends Field {
  readonly descending: boolean;
}

const ENTRY_BYTES = 16;

/** Holds the sort keys of entries, which are numbered from 0, and puts the entries in stable order. */
export class Sorter {
  count = 0;
  /** The entries' keys, one after another. */
  private keys: Value[] = [];
  private readonly comparators: readonly Comparator[];
  private readonly allowance: Allowance;

  constructor(
    private readonly fields: readonly SortField[],
    private readonly meter: Meter,
  ) {
    this.comparators = fields.map((field) => comparatorFor(field.type));
    this.allowance = new Allowance(meter);
  }

  /** Reads the current row's key, as that of entry `count`. It is overwritten unless `accept` follows. */
  read(): void {
    const { fields, keys } = this;
    const start = this.count * fields.length;
    for (let i = 0; i < fields.length; i++) keys[start + i] = fields[i].read();
  }

  accept(): void {
    const width = this.fields.length;
    let bytes = ENTRY_BYTES;
    for (let i = 0; i < width; i++) bytes += bytesOfValue(this.keys[this.count * width + i]);
    this.allowance.take(bytes);
    this.count++;
  }

  readonly compare = (a: number, b: number): number => {
    const { fields, keys, comparators } = this;
    const width = fields.length;
    this.meter.step();
    for (let i = 0; i < width; i++) {
      const left = keys[a * width + i];
      const right = keys[b * width + i];
      if (left === right) continue;
      const order = typeof left === 'number' && typeof right === 'number' ? left - right : comparators[i](left, right);
      if (order !== 0) return fields[i].descending ? -order : order;
    }
    return 0;
  };

  sorted(): number[] {
    const entries: number[] = [];
    for (let entry = 0; entry < this.count; entry++) entries.push(entry);
    return entries.sort(this.compare);
  }

  /** Forgets all but the given entries, which are numbered afresh in that order. */
  keep(entries: readonly number[]): void {
    const { keys } = this;
    const width = this.fields.length;
    this.clear();
    for (const entry of entries) {
      for (let i = 0; i < width; i++) this.keys.push(keys[entry * width + i]);
      this.accept();
    }
  }

  clear(): void {
    this.count = 0;
    this.keys = [];
    this.allowance.release();
  }
}
