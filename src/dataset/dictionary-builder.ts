import { sharedArray, type Dictionary } from './layout.js';

const FNV_PRIME = 0x01000193;
const INITIAL_SLOTS = 64;
/** A table up to this size stays in the processor's cache. */
const CACHED_SLOTS = 2 ** 16;
/** Repeats are rare if there are this many new values to each. */
const RARE = 8;

export function grown<T extends Uint16Array | Uint32Array | Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(array.length * 2);
  larger.set(array);
  return larger;
}

/**
 * Gives runs of bytes codes, from 1, without making strings of them. Where values seldom repeat it forgets the older
 * ones, since a search among millions costs more than it saves, so equal bytes can get two codes. Ranks settle that.
 */
export class DictionaryBuilder {
  size = 0;
  private pool = Buffer.allocUnsafe(1024);
  private offsets = new Uint32Array(INITIAL_SLOTS);
  private hashes = new Int32Array(INITIAL_SLOTS);
  /** A code in the low bits, under the high bits of its hash, so that a probe seldom has to look elsewhere. */
  private slots = new Int32Array(INITIAL_SLOTS);
  /** The codes up to this one are no longer in `slots`, which count from it. */
  private forgotten = 0;
  private repeats = 0;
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
    for (let entry = this.slots[slot]; entry !== 0; entry = this.slots[slot]) {
      const code = this.forgotten + (entry & mask);
      if (((entry ^ hash) & ~mask) === 0 && this.holds(code, bytes, from, to)) {
        this.repeats++;
        return code;
      }
      slot = (slot + 1) & mask;
    }
    this.freeSlot = slot;
    this.missedHash = hash;
    return 0;
  }

  /** Adds the bytes that `find` has just missed. */
  addMissed(bytes: Uint8Array, from: number, to: number): number {
    const code = ++this.size;
    const held = code - this.forgotten;
    if (code === this.offsets.length) this.offsets = grown(this.offsets);
    if (held === this.hashes.length) this.hashes = grown(this.hashes);
    let end = this.offsets[code - 1];
    if (end + to - from > this.pool.length) this.pool = Buffer.concat([this.pool], 2 * (end + to - from));
    const { pool } = this;
    for (let at = from; at < to; at++) pool[end++] = bytes[at];
    this.offsets[code] = end;
    this.hashes[held] = this.missedHash;
    this.slots[this.freeSlot] = (this.missedHash & -this.slots.length) | held;
    if (2 * held > this.slots.length) this.makeRoom(held);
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

  private makeRoom(held: number): void {
    if (this.slots.length >= CACHED_SLOTS && this.repeats * RARE < held) {
      this.slots.fill(0);
      this.forgotten = this.size;
      this.repeats = 0;
      return;
    }
    const slots = (this.slots = new Int32Array(this.slots.length * 2));
    for (let entry = 1; entry <= held; entry++) {
      let slot = this.hashes[entry] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = (this.hashes[entry] & -slots.length) | entry;
    }
  }
}
