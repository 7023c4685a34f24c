/** An immutable set of the integers 0 to 63, held in two words so that tests on it never allocate. */
export class BitSet {
  static readonly EMPTY = new BitSet(0, 0);
  private static readonly SINGLETONS = Array.from({ length: 64 }, (_, bit) =>
    bit < 32 ? new BitSet(1 << bit, 0) : new BitSet(0, 1 << (bit - 32)),
  );

  constructor(
    readonly low: number,
    readonly high: number,
  ) {}

  static of(bit: number): BitSet {
    return BitSet.SINGLETONS[bit];
  }

  /** The numbers of the given tables or indexes. */
  static from(members: Iterable<{ readonly number: number }>): BitSet {
    let set = BitSet.EMPTY;
    for (const member of members) set = set.with(member.number);
    return set;
  }

  get isEmpty(): boolean {
    return (this.low | this.high) === 0;
  }

  get size(): number {
    let size = 0;
    for (let word = this.low; word !== 0; word &= word - 1) size++;
    for (let word = this.high; word !== 0; word &= word - 1) size++;
    return size;
  }

  /** The lowest member, or -1. */
  get first(): number {
    if (this.low !== 0) return 31 - Math.clz32(this.low & -this.low);
    return this.high === 0 ? -1 : 63 - Math.clz32(this.high & -this.high);
  }

  has(bit: number): boolean {
    return ((bit < 32 ? this.low >>> bit : this.high >>> (bit - 32)) & 1) === 1;
  }

  intersects(other: BitSet): boolean {
    return ((this.low & other.low) | (this.high & other.high)) !== 0;
  }

  isSubsetOf(other: BitSet): boolean {
    return ((this.low & ~other.low) | (this.high & ~other.high)) === 0;
  }

  equals(other: BitSet): boolean {
    return this.low === other.low && this.high === other.high;
  }

  with(bit: number): BitSet {
    return this.union(BitSet.of(bit));
  }

  without(bit: number): BitSet {
    return this.minus(BitSet.of(bit));
  }

  union(other: BitSet): BitSet {
    if (other.isSubsetOf(this)) return this;
    return this.isSubsetOf(other) ? other : new BitSet(this.low | other.low, this.high | other.high);
  }

  intersect(other: BitSet): BitSet {
    if (this.isSubsetOf(other)) return this;
    return this.intersects(other) ? new BitSet(this.low & other.low, this.high & other.high) : BitSet.EMPTY;
  }

  minus(other: BitSet): BitSet {
    if (!this.intersects(other)) return this;
    return this.isSubsetOf(other) ? BitSet.EMPTY : new BitSet(this.low & ~other.low, this.high & ~other.high);
  }

  /** The members, ascending. */
  members(): number[] {
    const members = [];
    for (let word = this.low; word !== 0; word &= word - 1) members.push(31 - Math.clz32(word & -word));
    for (let word = this.high; word !== 0; word &= word - 1) members.push(63 - Math.clz32(word & -word));
    return members;
  }
}

/** Tables of one query block, by table number. */
export type TableSet = BitSet;
/** Indexes of one table, by index number. */
export type IndexSet = BitSet;
