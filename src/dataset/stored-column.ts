import { comparatorFor } from '../values/compare.js';
import { sliceCharacters } from '../values/encoding.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { dictionaryEncoding, dictionaryValue, numberCodec, type NumberCodec } from './codecs.js';
import {
  nullCodeOf,
  revivedType,
  sharedCodes,
  type Codes,
  type ColumnImage,
  type Dictionary,
  type Ranking,
} from './layout.js';
import { rankValues } from './rank-values.js';

export type ValueReader = (rowId: number) => Value;

/** A column, or its prefix, as numbers that sort as its values do. */
export interface SortKeys {
  /** By row. */
  readonly keys: Codes;
  /** A value's key. One that no row has lies between the keys of its neighbours. */
  keyOf(value: Value): number;
}

/** Reads one column of an image. */
export class StoredColumn {
  readonly type: SqlType;
  readonly read: ValueReader;
  /** The value that a code stands for. */
  private readonly decode: (code: number) => Value;
  private readonly codec: NumberCodec | undefined;
  private ranking: Ranking | undefined;
  private wholeKeys: SortKeys | undefined;

  constructor(private readonly stored: ColumnImage) {
    const { codes, base, dictionary } = stored;
    const type = (this.type = revivedType(stored.type));
    const codec = (this.codec = dictionary ? undefined : numberCodec(type));
    const nullCode = nullCodeOf(codes);
    const decode = (this.decode = dictionary
      ? dictionaryDecoder(dictionary, type)
      : (code) => (code === nullCode || !codec ? null : codec.decode(base + code)));
    const isPlain = codec && (type.kind === 'integer' || type.kind === 'float');
    this.ranking = stored.ranking;
    this.read = isPlain
      ? (rowId) => {
          const code = codes[rowId];
          return code === nullCode ? null : base + code;
        }
      : (rowId) => decode(codes[rowId]);
  }

  /** With the ranking, if one has been worked out. */
  get image(): ColumnImage {
    return { ...this.stored, ranking: this.ranking };
  }

  sortKeys(prefix?: number): SortKeys {
    if (prefix !== undefined) {
      const valueOf = (code: number): Value => cut(this.decode(code), prefix);
      const { keys, keyOf } = rankedKeys(rank(this.stored, this.type, prefix), this.type, valueOf);
      return { keys, keyOf: (value) => keyOf(cut(value, prefix)) };
    }
    if (this.codec) return (this.wholeKeys ??= numberKeys(this.stored, this.codec));
    this.ranking ??= rank(this.stored, this.type);
    return (this.wholeKeys ??= rankedKeys(this.ranking, this.type, this.decode));
  }
}

const cut = (value: Value, prefix: number | undefined): Value =>
  typeof value === 'string' && prefix !== undefined ? sliceCharacters(value, 0, prefix) : value;

function entryReader({ bytes, offsets }: Dictionary, type: SqlType): (code: number) => Value {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = dictionaryEncoding(type);
  return (code) => dictionaryValue(buffer.toString(encoding, offsets[code - 1], offsets[code]), type);
}

function dictionaryDecoder(dictionary: Dictionary, type: SqlType): (code: number) => Value {
  const read = entryReader(dictionary, type);
  let decoded: (Value | undefined)[] | undefined;
  return (code) => {
    if (code === 0) return null;
    decoded ??= Array.from(dictionary.offsets, () => undefined);
    return (decoded[code] ??= read(code));
  };
}

function numberKeys({ codes, base }: ColumnImage, codec: NumberCodec): SortKeys {
  const nullCode = nullCodeOf(codes);
  const aboveNull = nullCode === 0 ? 0.5 : -Number.MAX_VALUE;
  return {
    keys: codes,
    keyOf: (value) => (value === null ? nullCode : Math.max(aboveNull, codec.encode(value) - base)),
  };
}

function rank({ codes, dictionary }: ColumnImage, type: SqlType, prefix?: number): Ranking {
  const size = (dictionary?.offsets.length ?? 1) - 1;
  const valueOf = dictionary ? entryReader(dictionary, type) : () => null;
  const rankOfCode = rankValues(size, type, (code) => cut(valueOf(code), prefix));
  const largest = rankOfCode.reduce((a, b) => Math.max(a, b));
  const ranking = { ranks: sharedCodes(codes.length, largest), codes: sharedCodes(largest + 1, size) };
  for (let rowId = 0; rowId < codes.length; rowId++) ranking.ranks[rowId] = rankOfCode[codes[rowId]];
  for (let code = 1; code <= size; code++) ranking.codes[rankOfCode[code]] = code;
  return ranking;
}

function rankedKeys({ ranks, codes }: Ranking, type: SqlType, valueOf: (code: number) => Value): SortKeys {
  const compare = comparatorFor(type);
  const search = (value: Value): number => {
    let low = 0;
    let high = codes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const order = compare(valueOf(codes[middle]), value);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return low - 0.5;
  };
  // Joins look the same strings up again and again. Only those that occur are remembered, which bounds the map.
  const found = new Map<string, number>();
  const keyOf = (value: Value): number => {
    if (typeof value !== 'string') return search(value);
    const known = found.get(value);
    if (known !== undefined) return known;
    const key = search(value);
    if (found.size < codes.length && Number.isInteger(key)) found.set(value, key);
    return key;
  };
  return { keys: ranks, keyOf };
}
