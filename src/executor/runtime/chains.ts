import type { SqlType } from '../../values/types.js';
import type { Row } from '../../values/value.js';
import { IntList } from './int-list.js';
import { KeyTable } from './key-table.js';
import type { Meter } from './meter.js';
import { NOT_FOUND } from './tuple-table.js';

export const END = -1;

/** A hash table from a key to a chain of entries, which are numbered from 0. A chain starts at its newest entry. */
export class Chains {
  private readonly keys: KeyTable;
  private readonly heads: IntList;
  private readonly links: IntList;

  constructor(types: readonly SqlType[], meter: Meter) {
    this.keys = new KeyTable(types, meter);
    this.heads = new IntList(meter);
    this.links = new IntList(meter);
  }

  add(key: Row): void {
    const { heads, links } = this;
    const chain = this.keys.add(key);
    if (chain === heads.length) heads.push(END);
    links.push(heads.items[chain]);
    heads.items[chain] = links.length - 1;
  }

  first(key: Row): number {
    const chain = this.keys.find(key);
    return chain === NOT_FOUND ? END : this.heads.items[chain];
  }

  next(entry: number): number {
    return this.links.items[entry];
  }

  clear(): void {
    this.keys.clear();
    this.heads.clear();
    this.links.clear();
  }
}
