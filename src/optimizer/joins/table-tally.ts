import type { TableSet } from '../../support/bit-set.js';

/** A table set that changes in place, so that the join search allocates nothing as it moves. */
export class TableTally {
  private low = 0;
  private high = 0;

  constructor(initial?: TableSet) {
    if (initial) this.add(initial);
  }

  get isEmpty(): boolean {
    return (this.low | this.high) === 0;
  }

  add(tables: TableSet): void {
    this.low |= tables.low;
    this.high |= tables.high;
  }

  remove(tables: TableSet): void {
    this.low &= ~tables.low;
    this.high &= ~tables.high;
  }

  clear(): void {
    this.low = this.high = 0;
  }

  holdsAll(tables: TableSet): boolean {
    return ((tables.low & ~this.low) | (tables.high & ~this.high)) === 0;
  }

  holdsAny(tables: TableSet): boolean {
    return ((tables.low & this.low) | (tables.high & this.high)) !== 0;
  }
}
