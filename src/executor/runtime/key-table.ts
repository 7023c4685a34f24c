import { hashKeyFor, type HashKey } from '../../values/compare.js';
import type { SqlType } from '../../values/types.js';
import type { Row, Value } from '../../values/value.js';
import { Allowance, bytesOfValue, type Meter } from './meter.js';
import { NOT_FOUND, TupleTable } from './tuple-table.js';

const MAP_ENTRY_BYTES = 32;
const MAX_SPELLINGS = 4096;

/** Numbers the distinct values of one type. */
class Dictionary {
  readonly codes = new Map<HashKey, number>();
  /** Texts seen before, which saves applying the collation to a repeated one. */
  private readonly spellings?: Map<Value, number>;
  private readonly hashKey: (value: Value) => HashKey;

  constructor(
    type: SqlType,
    private readonly allowance: Allowance,
  ) {
    this.hashKey = hashKeyFor(type);
    this.spellings = type.kind === 'string' ? new Map() : undefined;
  }

  find(value: Value): number {
    return this.spellings?.get(value) ?? this.codes.get(this.keyOf(value)) ?? NOT_FOUND;
  }

  add(value: Value): number {
    const { codes, spellings } = this;
    let code = spellings?.get(value);
    if (code !== undefined) return code;
    const key = this.keyOf(value);
    code = codes.get(key);
    if (code === undefined) {
      this.allowance.take(MAP_ENTRY_BYTES + bytesOfValue(key));
      codes.set(key, (code = codes.size));
    }
    if (spellings && spellings.size < MAX_SPELLINGS) spellings.set(value, code);
    return code;
  }

  clear(): void {
    this.codes.clear();
    this.spellings?.clear();
  }

  private keyOf(value: Value): HashKey {
    return typeof value === 'number' ? value : this.hashKey(value);
  }
}

/** Numbers distinct keys from 0 in order of arrival. Keys are the same if they compare equal; NULL equals NULL. */
export class KeyTable {
  size = 0;
  private readonly parts: readonly Dictionary[];
  private readonly tuples?: TupleTable;
  private readonly allowance: Allowance;

  constructor(types: readonly SqlType[], meter: Meter) {
    this.allowance = new Allowance(meter);
    this.parts = types.map((type) => new Dictionary(type, this.allowance));
    this.tuples = types.length === 1 ? undefined : new TupleTable(types.length, meter);
  }

  find(key: Row): number {
    const { parts, tuples } = this;
    if (!tuples) return parts[0].find(key[0]);
    for (let i = 0; i < parts.length; i++) {
      if ((tuples.tuple[i] = parts[i].find(key[i])) === NOT_FOUND) return NOT_FOUND;
    }
    return tuples.find();
  }

  add(key: Row): number {
    const { parts, tuples } = this;
    if (tuples) for (let i = 0; i < parts.length; i++) tuples.tuple[i] = parts[i].add(key[i]);
    const number = tuples ? tuples.add() : parts[0].add(key[0]);
    if (number === this.size) this.size++;
    return number;
  }

  /** Adds the key, and tells whether it is new. */
  addNew(key: Row): boolean {
    return this.size === this.add(key);
  }

  clear(): void {
    if (this.size === 0) return;
    this.size = 0;
    for (const part of this.parts) part.clear();
    this.tuples?.clear();
    this.allowance.release();
  }
}
