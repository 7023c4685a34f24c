import type { Index } from '../../catalog/catalog.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { IndexLookups, JoinTable, OuterJoin } from '../tables/join-table.js';
import { TableTally } from './table-tally.js';

export type SemijoinChoice = 'FirstMatch' | 'LooseScan' | 'MaterializeLookup' | 'MaterializeScan' | 'DuplicateWeedout';

/** A stretch of the order that a strategy could handle once the tables in `needs` are placed. */
export interface OpenSpan {
  readonly start: number;
  readonly needs: TableSet;
}

/** How far each semijoin strategy has got after some prefix of the order. */
export interface SemijoinProgress {
  /** Inner tables whose duplicates no strategy removes yet. */
  readonly pending: TableSet;
  readonly firstMatch?: OpenSpan;
  readonly looseScan?: OpenSpan;
  readonly materializeScan?: OpenSpan;
  readonly weedout?: OpenSpan;
}

/** One table at one position of a join order. The search writes over the same few objects again and again. */
export class Placement {
  /** Absent for a scan or range access. */
  lookup: IndexLookups | undefined = undefined;
  /** Rows fetched for each row of the tables before it. */
  fanout = 0;
  filter = 1;
  readCost = 0;
  buffered = false;
  /** The tables that supply its lookup's values. */
  feeding: TableSet = BitSet.EMPTY;
  prefixRows = 0;
  prefixCost = 0;
  /** The innermost outer join that has been entered and not finished. */
  openJoin: OuterJoin | undefined = undefined;
  /** The strategy of a span that ends here, and where that starts. */
  strategy: SemijoinChoice | undefined = undefined;
  spanStart = 0;
  progress: SemijoinProgress | undefined = undefined;
  looseScan: { readonly index: Index; readonly keyParts: number } | undefined = undefined;

  constructor(public table: JoinTable) {}

  copy(copy = new Placement(this.table)): Placement {
    copy.table = this.table;
    copy.lookup = this.lookup;
    copy.fanout = this.fanout;
    copy.filter = this.filter;
    copy.readCost = this.readCost;
    copy.buffered = this.buffered;
    copy.feeding = this.feeding;
    copy.prefixRows = this.prefixRows;
    copy.prefixCost = this.prefixCost;
    copy.openJoin = this.openJoin;
    copy.strategy = this.strategy;
    copy.spanStart = this.spanStart;
    copy.progress = this.progress;
    copy.looseScan = this.looseScan;
    return copy;
  }
}

const reached = new TableTally();

/** Estimates how many distinct keys the tables in `feeding` and `more` supply to a lookup at position `depth`. */
export function distinctKeys(
  placements: readonly Placement[],
  depth: number,
  feeding: TableSet,
  more = BitSet.EMPTY,
): number {
  reached.clear();
  reached.add(feeding);
  reached.add(more);
  let keys = 1;
  for (let at = depth - 1; at >= 0; at--) {
    const placement = placements[at];
    const weight = placement.fanout * placement.filter;
    if (reached.holdsAny(placement.table.bit)) {
      reached.add(placement.feeding);
      if (placement.fanout > Number.EPSILON) keys *= weight;
    } else if (weight < 1) {
      keys *= weight;
    }
  }
  return keys;
}
