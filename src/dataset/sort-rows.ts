import { sharedArray, type Codes } from './layout.js';

export interface SortColumn {
  readonly keys: Codes;
  readonly descending: boolean;
}

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

export function identity(length: number): Uint32Array {
  const positions = sharedArray(Uint32Array, length);
  for (let at = 0; at < length; at++) positions[at] = at;
  return positions;
}

export function isInOrder(columns: readonly SortColumn[], length: number): boolean {
  for (let row = 1; row < length; row++) {
    for (const { keys, descending } of columns) {
      if (keys[row] === keys[row - 1]) continue;
      if (keys[row] < keys[row - 1] !== descending) return false;
      break;
    }
  }
  return true;
}

/** The row numbers in key order, equal keys by row number. A radix sort, so its time is linear in the rows. */
export function sortRows(columns: readonly SortColumn[], length: number): Uint32Array {
  const result = identity(length);
  if (isInOrder(columns, length)) return result;
  let rows = result;
  let spare: Uint32Array = new Uint32Array(length);
  for (const column of columns.toReversed()) {
    const { keys, largest } = ascendingKeys(column);
    for (let shift = 0; shift < 32 && largest >>> shift > 0; shift += DIGIT_BITS) {
      distribute(keys, shift, rows, spare);
      [rows, spare] = [spare, rows];
    }
  }
  if (rows !== result) result.set(rows);
  return result;
}

function distribute(keys: Uint32Array, shift: number, from: Uint32Array, into: Uint32Array): void {
  const starts = new Uint32Array(DIGITS + 1);
  for (let at = 0; at < keys.length; at++) starts[((keys[at] >>> shift) & (DIGITS - 1)) + 1]++;
  for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
  for (let at = 0; at < from.length; at++) into[starts[(keys[from[at]] >>> shift) & (DIGITS - 1)]++] = from[at];
}

function ascendingKeys({ keys: codes, descending }: SortColumn): { keys: Uint32Array; largest: number } {
  const keys = codes instanceof Float64Array ? ranksOf(codes) : new Uint32Array(codes);
  let largest = 0;
  for (let at = 0; at < keys.length; at++) if (keys[at] > largest) largest = keys[at];
  if (descending) for (let at = 0; at < keys.length; at++) keys[at] = largest - keys[at];
  return { keys, largest };
}

function ranksOf(numbers: Float64Array): Uint32Array {
  const sorted = new Float64Array(numbers).sort();
  const ranks = new Uint32Array(numbers.length);
  for (let at = 0; at < numbers.length; at++) {
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < numbers[at]) low = middle + 1;
      else high = middle;
    }
    ranks[at] = low;
  }
  return ranks;
}
