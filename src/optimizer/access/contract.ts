// What the join optimizer asks of range analysis, and what it gets back.
import type { Index, KeyPart, Table } from '../../catalog/catalog.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import type { RangeAccess } from '../../plan/access.js';
import type { Block, ResolvedStatement, TableHints } from '../../query/query.js';
import type { Settings } from '../../settings/settings.js';
import type { EstimateSource, TableStatistics } from '../../statistics/statistics.js';
import type { IndexSet } from '../../support/bit-set.js';
import type { Budget } from '../../support/budget.js';
import type { Warnings } from '../../support/warnings.js';
import type { TraceObject } from '../../trace/trace.js';

/** A table as one block uses it. */
export interface TableProfile {
  readonly relation: Relation;
  readonly table: Table;
  readonly statistics: TableStatistics;
  readonly hints: TableHints;
  readonly settings: Settings;
  /** The ordinals of the columns that the statement reads, ascending. */
  readonly readColumns: readonly number[];
  /** Those that an UPDATE sets, which an index intersection would have to cover as well. */
  readonly writtenColumns: readonly number[];
  readonly covering: IndexSet;
  /** The covering index that a full scan would use. */
  readonly shortestCovering?: Index;
  /** The statement changes its rows, so they are read whole even where an index was costed as covering. */
  readonly isTarget: boolean;
  /** It is on the inner side of an outer join. */
  readonly outerJoined: boolean;
  /** The index's extended parts, or its declared ones under `use_index_extensions=off`. */
  partsOf(index: Index): readonly KeyPart[];
}

export interface RangeRequest {
  readonly profile: TableProfile;
  /** May hold equality sets. Absent when only a loose scan is possible. */
  readonly condition?: Expr;
  /** The indexes to consider. */
  readonly candidates: IndexSet;
  readonly constants: Constants;
  /** In a recheck: whether a non-constant value will be known when the table is read. */
  readonly knownAtRunTime?: (expr: Expr) => boolean;
  /** The block, for loose and skip scans and for the rule that skips dives. */
  readonly block: Block;
  readonly command: ResolvedStatement['command'];
  /** The statement is one block over one table. */
  readonly isLoneTable: () => boolean;
  /** Infinity if there is none. */
  readonly limit: number;
  /** The order in which rows are wanted. */
  readonly order?: 'ascending' | 'descending';
  /** Any range beats a scan, as under FORCE INDEX. */
  readonly forceRange: boolean;
  /** The fraction of rows that the WHERE's predicates on one column keep, were the table to have `rows` rows. */
  readonly columnFilter: (ordinal: number, rows: number) => number;
  readonly warnings: Warnings;
  readonly budget: Budget;
  /** Receives `range_analysis`. */
  readonly trace?: TraceObject;
}

/** What range analysis learnt about one index, whether or not it chose it. */
export interface IndexEstimate {
  readonly rows: number;
  readonly parts: number;
  readonly ranges: number;
  readonly source: EstimateSource;
  /** Of scanning those ranges. */
  readonly cost: number;
}

export interface RangeAnalysis {
  /** No row can meet the condition. */
  readonly impossible: boolean;
  /** Absent when a scan is cheaper. */
  readonly best?: RangeAccess;
  /** By index number. */
  readonly estimates: readonly (IndexEstimate | undefined)[];
  /** The ceiling on matching rows, counted from the table's rows. */
  readonly matchingRows: number;
  /** Indexes with a valid range or eligible for a skip scan. */
  readonly possible: IndexSet;
  /** Indexes with conditions on values that are known only at run time. */
  readonly runTime: IndexSet;
}
