import { Allowance, type Meter } from './meter.js';

const NO_ITEMS = new Int32Array(0);
const FIRST_CAPACITY = 16;
/** A list up to this size keeps its storage when cleared, since a subquery may fill it again for every row. */
const KEPT_CAPACITY = 1024;

/** A growing list of 32-bit integers, charged to the statement's memory. */
export class IntList {
  items = NO_ITEMS;
  length = 0;
  private readonly allowance: Allowance;

  constructor(meter: Meter) {
    this.allowance = new Allowance(meter);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  clear(): void {
    this.length = 0;
    if (this.items.length <= KEPT_CAPACITY) return;
    this.items = NO_ITEMS;
    this.allowance.release();
  }

  /** The items, not copied. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const capacity = Math.max(FIRST_CAPACITY, this.length * 2);
    this.allowance.take((capacity - this.length) * Int32Array.BYTES_PER_ELEMENT);
    const items = new Int32Array(capacity);
    items.set(this.items);
    this.items = items;
  }
}
