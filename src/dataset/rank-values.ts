import { comparatorFor } from '../values/compare.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { grown } from './dictionary-builder.js';

/** A double holds this many UTF-16 units, each with one more state for the end of the text. */
const UNITS_PER_CHUNK = 3;
const UNIT_STATES = 2 ** 16 + 1;

/** By dictionary code from 1 to `size`, the value's rank from 1. Values that compare equal share a rank. */
export function rankValues(size: number, type: SqlType, valueOf: (code: number) => Value): Uint32Array {
  const codes = new Uint32Array(size).map((_, at) => at + 1);
  let startsRank: Uint8Array;
  if (type.kind === 'string') {
    startsRank = sortTexts(codes, new TextPool(size, (code) => type.collation.sortKey(valueOf(code) as string)));
  } else {
    const compare = comparatorFor(type);
    const values = [null, ...Array.from(codes, valueOf)];
    codes.sort((a, b) => compare(values[a], values[b]));
    startsRank = Uint8Array.from(codes, (code, at) =>
      Number(at === 0 || compare(values[codes[at - 1]], values[code]) !== 0),
    );
  }
  const ranks = new Uint32Array(size + 1);
  for (let at = 0, rank = 0; at < size; at++) ranks[codes[at]] = rank += startsRank[at];
  return ranks;
}

/** Sort keys end to end in one array. Kept as strings, a million of them would keep the garbage collector busy. */
class TextPool {
  private units = new Uint16Array(1024);
  private readonly ends: Float64Array;

  constructor(size: number, textOf: (code: number) => string) {
    this.ends = new Float64Array(size + 1);
    for (let code = 1, end = 0; code <= size; code++) {
      const text = textOf(code);
      while (end + text.length > this.units.length) this.units = grown(this.units);
      for (let at = 0; at < text.length; at++) this.units[end++] = text.charCodeAt(at);
      this.ends[code] = end;
    }
  }

  /** A few units from `depth` on, as a number that sorts as they do; 0 past the end. */
  chunk(code: number, depth: number): number {
    const from = this.ends[code - 1] + depth;
    let chunk = 0;
    for (let at = from; at < from + UNITS_PER_CHUNK; at++) {
      chunk = chunk * UNIT_STATES + (at < this.ends[code] ? this.units[at] + 1 : 0);
    }
    return chunk;
  }
}

/** A three-way radix quicksort of `codes`. Gives 1 at each position whose text differs from the one before. */
function sortTexts(codes: Uint32Array, pool: TextPool): Uint8Array {
  const startsRank = new Uint8Array(codes.length);
  const chunks = new Float64Array(codes.length).map((_, at) => pool.chunk(codes[at], 0));
  const pending = [{ from: 0, to: codes.length, depth: 0 }];
  for (let span = pending.pop(); span; span = pending.pop()) {
    const { from, to, depth } = span;
    if (from < to) startsRank[from] = 1;
    if (to - from < 2) continue;
    const pivot = chunks[from + Math.floor(Math.random() * (to - from))];
    const [equalFrom, equalTo] = partition(codes, chunks, from, to, pivot);
    startsRank[equalFrom] = 1;
    pending.push({ from, to: equalFrom, depth }, { from: equalTo, to, depth });
    if (pivot === 0 || equalTo - equalFrom < 2) continue;
    for (let at = equalFrom; at < equalTo; at++) chunks[at] = pool.chunk(codes[at], depth + UNITS_PER_CHUNK);
    pending.push({ from: equalFrom, to: equalTo, depth: depth + UNITS_PER_CHUNK });
  }
  return startsRank;
}

/** Moves lesser chunks to the front and greater ones to the back, and gives the bounds of those between. */
function partition(
  codes: Uint32Array,
  chunks: Float64Array,
  from: number,
  to: number,
  pivot: number,
): [number, number] {
  let less = from;
  let greater = to;
  for (let at = from; at < greater;) {
    const chunk = chunks[at];
    const code = codes[at];
    const target = chunk < pivot ? less++ : chunk > pivot ? --greater : at;
    chunks[at] = chunks[target];
    codes[at] = codes[target];
    chunks[target] = chunk;
    codes[target] = code;
    if (chunk <= pivot) at++;
  }
  return [less, greater];
}
