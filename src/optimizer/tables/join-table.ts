// The optimizer's working records. They are private to the planning of one block, which fills them in stage by stage.
import type { Index } from '../../catalog/catalog.js';
import type { ColumnRef, Expr, Match, Relation } from '../../expressions/expression.js';
import type { ConstAccess, RangeAccess } from '../../plan/access.js';
import type { StepSource } from '../../plan/plan.js';
import type { Semijoin, TableRef } from '../../query/query.js';
import { BitSet, type IndexSet, type TableSet } from '../../support/bit-set.js';
import type { IndexEstimate, TableProfile } from '../access/contract.js';
import { temporaryScanCost } from '../cost/join-costs.js';
import { tableScanCost } from '../cost/table-costs.js';

// A block has at most 61 tables, which leaves these members of a TableSet for what is not one of them.
export const OUTER_REFERENCE = 61;
export const NONDETERMINISTIC = 62;
export const AFTER_GROUPING = 63;
export const NON_TABLES = BitSet.of(OUTER_REFERENCE).with(NONDETERMINISTIC).with(AFTER_GROUPING);

/** The inner side of a LEFT JOIN or an antijoin. */
export interface OuterJoin {
  readonly kind: 'left' | 'anti';
  readonly parent?: OuterJoin;
  /** It is one table, in no nest. */
  readonly lone: boolean;
  /** Those of nested outer joins included. */
  readonly tables: TableSet;
  readonly writtenOn?: Expr;
  on?: Expr;
}

export interface SemijoinNest extends Omit<Semijoin, 'correlated'> {
  readonly anti: boolean;
  /** The outer join whose ON holds its condition: its own for an antijoin, none if the WHERE does. */
  readonly outerJoin?: OuterJoin;
  tables: TableSet;
  /** The outer tables in its IN operands or its conditions. */
  needed: TableSet;
  correlated: TableSet;
}

/** A value that one key part could be looked up by. */
export interface LookupCandidate {
  readonly column: ColumnRef;
  readonly value: Expr;
  /** Const tables included. */
  readonly tables: TableSet;
  readonly nullRejecting: boolean;
  readonly orNull: boolean;
  readonly scanOnNull: boolean;
  readonly fromEqualitySet: boolean;
}

/** An index with candidates for its leading parts. */
export interface IndexLookups {
  readonly index: Index;
  /** By key part; none is empty. */
  readonly parts: readonly (readonly LookupCandidate[])[];
  readonly match?: Match;
}

export class JoinTable {
  readonly bit: TableSet;
  readonly relation: Relation;
  readonly rows: number;
  readonly isTemporary: boolean;
  outerJoin: OuterJoin | undefined = undefined;
  semijoin: SemijoinNest | undefined = undefined;
  /** It was written in a subquery, even if it has since been pulled out of that nest. */
  fromSubquery = false;
  /** The tables that must precede it. */
  dependsOn = BitSet.EMPTY;
  /** The tables that could help to narrow its access if they preceded it. */
  keyDependsOn = BitSet.EMPTY;
  /** The tables that a lateral table or table function reads. */
  lateral = BitSet.EMPTY;

  lookups: readonly IndexLookups[] = [];
  possibleKeys: IndexSet = BitSet.EMPTY;
  /** The indexes worth a range analysis. */
  constantKeys: IndexSet = BitSet.EMPTY;
  /** By index number, a mask of the key parts that are equal to a constant. */
  readonly constantParts: number[] = [];
  notExists = false;

  constAccess: ConstAccess | undefined = undefined;
  range: RangeAccess | undefined = undefined;
  /** By index number. Each range analysis adds to them. */
  readonly estimates: (IndexEstimate | undefined)[] = [];
  /** Indexes that range analysis found a use for. */
  rangeKeys: IndexSet = BitSet.EMPTY;
  runTimeKeys: IndexSet = BitSet.EMPTY;
  /** The lowest row estimate of any range analysis. */
  matchingRows = 0;
  /** The rows and cost of its best access that needs no other table. */
  baseRows = 0;
  baseCost = 0;
  scanCost = 0;

  constructor(
    readonly number: number,
    public profile: TableProfile,
    readonly source: StepSource,
    /** Absent for a materialized semijoin. */
    readonly ref?: TableRef,
  ) {
    this.bit = BitSet.of(number);
    this.relation = profile.relation;
    this.rows = profile.statistics.rows;
    this.isTemporary = source.kind !== 'base';
    this.scanCost = this.isTemporary ? temporaryScanCost(profile.settings, this.rows) : tableScanCost(profile);
    this.matchingRows = this.baseRows = this.rows;
    this.baseCost = this.scanCost;
  }

  /** Temporary tables have no index statistics. */
  rowsPerKey(index: Index, parts: number): number | undefined {
    return this.isTemporary ? undefined : this.profile.statistics.rowsPerKey(index, parts);
  }
}
