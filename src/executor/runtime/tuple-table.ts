import { IntList } from './int-list.js';
import { Allowance, type Meter } from './meter.js';

export const NOT_FOUND = -1;
const FIRST_BUCKETS = 16;

function hashOf(items: Int32Array, start: number, width: number): number {
  let hash = 0;
  for (let i = 0; i < width; i++) {
    hash = Math.imul(hash ^ items[start + i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Numbers tuples of 32-bit integers from 0 in order of arrival, by open addressing in typed arrays. */
export class TupleTable {
  size = 0;
  /** The caller writes the tuple to add or find here. */
  readonly tuple: Int32Array;
  /** Each holds a tuple's number plus one, or 0. */
  private buckets = new Int32Array(FIRST_BUCKETS);
  private readonly tuples: IntList;
  private readonly allowance: Allowance;

  constructor(width: number, meter: Meter) {
    this.tuple = new Int32Array(width);
    this.tuples = new IntList(meter);
    this.allowance = new Allowance(meter);
  }

  find(): number {
    return this.buckets[this.bucketOf(this.tuple, 0)] - 1;
  }

  add(): number {
    const { tuple } = this;
    const bucket = this.bucketOf(tuple, 0);
    if (this.buckets[bucket] !== 0) return this.buckets[bucket] - 1;
    for (let i = 0; i < tuple.length; i++) this.tuples.push(tuple[i]);
    this.buckets[bucket] = ++this.size;
    if (this.size * 2 > this.buckets.length) this.grow();
    return this.size - 1;
  }

  clear(): void {
    if (this.size === 0) return;
    this.size = 0;
    this.tuples.clear();
    this.allowance.release();
    this.buckets = this.buckets.length === FIRST_BUCKETS ? this.buckets.fill(0) : new Int32Array(FIRST_BUCKETS);
  }

  /** The bucket that holds the tuple, or the empty one where it belongs. */
  private bucketOf(source: Int32Array, start: number): number {
    const { buckets } = this;
    const { items } = this.tuples;
    const width = this.tuple.length;
    const mask = buckets.length - 1;
    for (let bucket = hashOf(source, start, width) & mask; ; bucket = (bucket + 1) & mask) {
      if (buckets[bucket] === 0) return bucket;
      const held = (buckets[bucket] - 1) * width;
      let same = 0;
      while (same < width && items[held + same] === source[start + same]) same++;
      if (same === width) return bucket;
    }
  }

  private grow(): void {
    this.allowance.take(this.buckets.byteLength);
    this.buckets = new Int32Array(this.buckets.length * 2);
    for (let number = 0; number < this.size; number++) {
      this.buckets[this.bucketOf(this.tuples.items, number * this.tuple.length)] = number + 1;
    }
  }
}
