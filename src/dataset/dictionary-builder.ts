import { sharedArray, type Dictionary } from './layout.js';

const FNV_PRIME = 0x01000193;
const INITIAL_SLOTS = 64;

export function grown<T extends Uint16Array | Uint32Array | Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(array.length * 2);
  larger.set(array);
  return larger;
}

/** Gives each distinct run of bytes a code, from 1, without making strings of them. */
export class DictionaryBuilder {
  size = 0;
  private pool = Buffer.allocUnsafe(1024);
  private offsets = new Uint32Array(INITIAL_SLOTS);
  private hashes = new Int32Array(INITIAL_SLOTS);
  private slots = new Uint32Array(INITIAL_SLOTS);
  /** A varying seed keeps a file from choosing its collisions. Codes do not depend on it. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  /** Where the latest failed `find` would put its bytes. */
  private freeSlot = 0;
  private missedHash = 0;

  /** 0 if the bytes are new. */
  find(bytes: Uint8Array, from: number, to: number): number {
    let hash = this.seed;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
    hash ^= hash >>> 15;
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (let code = this.slots[slot]; code !== 0; code = this.slots[slot]) {
      if (this.hashes[code] === hash && this.holds(code, bytes, from, to)) return code;
      slot = (slot + 1) & mask;
    }
    this.freeSlot = slot;
    this.missedHash = hash;
    return 0;
  }

  /** Adds the bytes that `find` has just missed. */
  addMissed(bytes: Uint8Array, from: number, to: number): number {
    const code = ++this.size;
    if (code === this.offsets.length) {
      this.offsets = grown(this.offsets);
      this.hashes = grown(this.hashes);
    }
    let end = this.offsets[code - 1];
    if (end + to - from > this.pool.length) this.pool = Buffer.concat([this.pool], 2 * (end + to - from));
    const { pool } = this;
    for (let at = from; at < to; at++) pool[end++] = bytes[at];
    this.offsets[code] = end;
    this.hashes[code] = this.missedHash;
    this.slots[this.freeSlot] = code;
    if (2 * code > this.slots.length) this.rehash();
    return code;
  }

  add(bytes: Uint8Array): number {
    return this.find(bytes, 0, bytes.length) || this.addMissed(bytes, 0, bytes.length);
  }

  bytesOf(code: number): Buffer {
    return this.pool.subarray(this.offsets[code - 1], this.offsets[code]);
  }

  finish(): Dictionary {
    const offsets = sharedArray(Uint32Array, this.size + 1);
    offsets.set(this.offsets.subarray(0, offsets.length));
    const bytes = sharedArray(Uint8Array, offsets[this.size]);
    bytes.set(this.pool.subarray(0, bytes.length));
    return { bytes, offsets };
  }

  private holds(code: number, bytes: Uint8Array, from: number, to: number): boolean {
    const { pool, offsets } = this;
    const shift = offsets[code - 1] - from;
    if (offsets[code] - shift !== to) return false;
    for (let at = from; at < to; at++) if (pool[at + shift] !== bytes[at]) return false;
    return true;
  }

  private rehash(): void {
    const slots = (this.slots = new Uint32Array(this.slots.length * 2));
    for (let code = 1; code <= this.size; code++) {
      let slot = this.hashes[code] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code;
    }
  }
}
