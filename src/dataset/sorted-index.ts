import type { KeyRange } from '../ranges/key-range.js';
import type { Row } from '../values/value.js';
import type { OrderedIndex, Span } from './dataset.js';
import { nullCodeOf } from './layout.js';
import type { SortKeys } from './stored-column.js';

export interface IndexPart extends SortKeys {
  readonly descending: boolean;
}

/** For the first part: the position at which each bucket of keys starts. A bucket is the keys that agree above `shift` bits. */
interface Directory {
  readonly starts: Uint32Array;
  readonly shift: number;
  readonly largestKey: number;
}

const BUCKETS_PER_ENTRY = 4;
const SPARE_BUCKETS = 256;

/** An index as a sorted list of positions in its parts' key arrays. */
export class SortedIndex implements OrderedIndex {
  private readonly parts: IndexPart[] = [];
  private directory: Directory | null | undefined;
  private readonly scratch: Span = { from: 0, to: 0 };

  /** `entries` are row ids too, except in a multi-valued index, whose key arrays have a place for each element. */
  constructor(
    readonly rowIds: Uint32Array,
    private readonly entries: Uint32Array,
    private readonly openPart: (part: number) => IndexPart,
  ) {}

  locate({ start, startOpen, end, endOpen }: KeyRange): Span {
    const found = this.scratch;
    this.lookup(start, found);
    const from = startOpen && start.length > 0 ? found.to : found.from;
    this.lookup(end, found);
    return { from, to: Math.max(from, endOpen && end.length > 0 ? found.from : found.to) };
  }

  /** Where nothing matches, the empty span lies at the key's place in the order. */
  lookup(key: Row, into: Span): void {
    into.from = 0;
    into.to = this.entries.length;
    for (let number = 0; number < key.length && into.from < into.to; number++) {
      const part = this.part(number);
      const wanted = part.keyOf(key[number]);
      if (number > 0 || !this.jump(part, wanted, into)) this.narrow(part, wanted, into);
    }
  }

  nextPrefix(position: number, parts: number): number {
    let to = this.entries.length;
    for (let number = 0; number < parts; number++) {
      const part = this.part(number);
      to = this.endOfRun(part, part.keys[this.entries[position]], position, to);
    }
    return to;
  }

  /** The first position whose first `parts` parts, none of them NULL, repeat its predecessor's; -1 if there is none. */
  firstRepeat(parts: number): number {
    const { entries } = this;
    const columns = Array.from({ length: parts }, (_, number) => this.part(number).keys);
    for (let position = 1; position < entries.length; position++) {
      const entry = entries[position];
      let same = 0;
      while (same < parts && columns[same][entry] === columns[same][entries[position - 1]]) same++;
      if (same === parts && columns.every((keys) => keys[entry] !== nullCodeOf(keys))) return position;
    }
    return -1;
  }

  private part(number: number): IndexPart {
    return (this.parts[number] ??= this.openPart(number));
  }

  /** Narrows the whole index to the key's bucket, and says whether that is the answer already. */
  private jump(part: IndexPart, wanted: number, span: Span): boolean {
    const directory = this.directory === undefined ? (this.directory = this.buildDirectory(part)) : this.directory;
    if (directory === null || !(wanted <= directory.largestKey) || wanted !== Math.floor(wanted)) return false;
    const bucket = wanted >>> directory.shift;
    span.from = directory.starts[bucket];
    span.to = directory.starts[bucket + 1];
    return directory.shift === 0;
  }

  private narrow(part: IndexPart, wanted: number, span: Span): void {
    const { entries } = this;
    const { keys, descending } = part;
    let low = span.from;
    for (let high = span.to; low < high;) {
      const middle = (low + high) >>> 1;
      const key = keys[entries[middle]];
      if (descending ? key > wanted : key < wanted) low = middle + 1;
      else high = middle;
    }
    span.from = low;
    span.to = this.endOfRun(part, wanted, low, span.to);
  }

  /** Runs are mostly short, so it strides outwards before it bisects. */
  private endOfRun({ keys }: IndexPart, wanted: number, from: number, to: number): number {
    const { entries } = this;
    let low = from;
    let high = from;
    for (let stride = 1; high < to && keys[entries[high]] === wanted; stride *= 2) {
      low = high + 1;
      high = Math.min(to, high + stride);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[entries[middle]] === wanted) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private buildDirectory({ keys, descending }: IndexPart): Directory | null {
    const { entries } = this;
    if (descending || keys instanceof Float64Array) return null;
    const largestKey = keys[entries[entries.length - 1]];
    let shift = 0;
    while (largestKey >>> shift > BUCKETS_PER_ENTRY * entries.length + SPARE_BUCKETS) shift++;
    const starts = new Uint32Array((largestKey >>> shift) + 2);
    for (let at = 0; at < keys.length; at++) starts[(keys[at] >>> shift) + 1]++;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
    return { starts, shift, largestKey };
  }
}
