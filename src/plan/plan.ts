// The optimizer's result. A block has its tables in join order, which the traditional and JSON formats list,
// and an operator tree over the same steps, which FORMAT=TREE prints and the executor runs.
import type { Table } from '../catalog/catalog.js';
import type { Expr, Relation, SortKey, Subquery, WindowCall } from '../expressions/expression.js';
import type {
  Block,
  DerivedSource,
  JsonTableSource,
  RecursiveSource,
  ResolvedStatement,
  SetOperation,
  Window,
} from '../query/query.js';
import type { EstimateSource, TableStatistics } from '../statistics/statistics.js';
import type { Value } from '../values/value.js';
import type { Access } from './access.js';
import type { Combine, Operator } from './operator.js';

export interface BaseRows {
  readonly kind: 'base';
  readonly statistics: TableStatistics;
  /** The leaf partitions left after pruning. */
  readonly partitions?: readonly number[];
}

export interface DerivedRows extends Omit<DerivedSource, 'query'> {
  /** All references to one CTE share the first one's plan. */
  readonly plan: QueryPlan;
  /** The earlier tables that a lateral one depends on, in join order. */
  readonly dependsOn: readonly Relation[];
}

/** A materialized semijoin or antijoin, `<subqueryN>`. Its columns hold the distinct values of `select`. */
export interface SemijoinRows {
  readonly kind: 'semijoin';
  readonly number: number;
  readonly join: JoinSequence;
  readonly select: readonly Expr[];
  readonly anti: boolean;
}

export type StepSource = BaseRows | DerivedRows | SemijoinRows | RecursiveSource | JsonTableSource;

/** One table in a join order. */
export interface TableStep {
  readonly relation: Relation;
  /** The catalog's table, or the shape of a temporary one with its automatic keys. */
  readonly table: Table;
  readonly source: StepSource;
  readonly access: Access;
  readonly possibleKeys: readonly string[];
  /** Only the index is read. */
  readonly covering: boolean;
  /** The ordinals of the columns that the statement reads, ascending. */
  readonly readColumns: readonly number[];
  /** As FORMAT=JSON shows it: with outer-join guards, and with late IS NOT NULL tests nested. */
  readonly condition?: Expr;
  readonly indexCondition?: Expr;
  readonly joinBuffer?: 'hash' | 'batched-key';
  /** Its rows are rejected as soon as one matches. */
  readonly notExists: boolean;
  /** It became a forward range for the sake of ORDER BY, yet the traditional and JSON formats still say ALL. */
  readonly shownAsTableScan: boolean;
  /** Rows per scan, and the fraction of them that pass the conditions. */
  readonly rows: number;
  readonly filter: number;
  readonly rowsSource: EstimateSource;
  /** From the join search, and not updated if the access changed afterwards. */
  readonly readCost: number;
  readonly prefixRows: number;
  readonly prefixCost: number;
}

/** Consecutive steps, `first` to `last` inclusive, that are joined in a special way. Outer spans come first. */
export type JoinSpan = { readonly first: number; readonly last: number } & (
  | { readonly kind: 'left' | 'anti' }
  /** After a match, the join goes on with the next row of the step before `first`. */
  | { readonly kind: 'first-match' }
  /** `first` gives one matching row for each value of its index's first `keyParts` parts. */
  | { readonly kind: 'loose-scan'; readonly keyParts: number }
  /** Each combination of rows from `relations` passes once. */
  | { readonly kind: 'weedout'; readonly relations: readonly Relation[] }
);

export interface JoinSequence {
  /** Const tables first. */
  readonly steps: readonly TableStep[];
  readonly spans: readonly JoinSpan[];
  /** What is left of the condition that needs none of the steps' rows: it is tested once, before the join. */
  readonly precondition?: Expr;
}

export type NoPlanMessage =
  | 'No tables used'
  | 'Zero limit'
  | 'Impossible WHERE'
  | 'Impossible HAVING'
  | 'Impossible WHERE noticed after reading const tables'
  | 'Impossible HAVING noticed after reading const tables'
  | 'no matching row in const table'
  | 'Select tables optimized away'
  | 'No matching min/max row'
  | 'Not optimized, outer query is empty'
  | 'LIMIT is zero'
  | 'No matching rows after partition pruning'
  | 'Deleting all rows';

/** What DISTINCT, GROUP BY and ORDER BY still have to do once they are simplified. */
export interface Ordering {
  /** With an absorbed ORDER BY's directions. Empty if it was simplified away. */
  readonly groupBy: readonly SortKey[];
  /** `single`: GROUP BY was all constants, so there is one group, or none for no rows. */
  readonly grouping: 'none' | 'implicit' | 'explicit' | 'single';
  readonly distinct: boolean;
  /** `groupBy` stands for DISTINCT. */
  readonly distinctAsGroup: boolean;
  readonly orderBy: readonly SortKey[];
  /** ORDER BY was a prefix of `groupBy`, whose output must therefore be sorted. */
  readonly orderAbsorbed: boolean;
  /** The list uses only the first non-const table, and no join buffer disturbs that table's order. */
  readonly simpleGroup: boolean;
  readonly simpleOrder: boolean;
  /** The list that the first non-const table's access already delivers in order. */
  readonly givenByIndex?: 'group' | 'order';
}

export interface SubqueryPlan {
  readonly subquery: Subquery;
  readonly plan: QueryPlan;
  readonly clause: 'select' | 'where' | 'group' | 'having' | 'order' | 'update';
  /**
   * `rerun` runs the plan, with any injected conditions, for each evaluation (once if uncorrelated).
   * `unique-lookup` and `index-lookup` do the same, and are EXPLAIN's `unique_subquery` and `index_subquery`.
   * `materialize` fills a keyed table once; nothing injected is left in its plan.
   */
  readonly strategy: 'rerun' | 'unique-lookup' | 'index-lookup' | 'materialize';
  /** The parent ran it while planning. */
  readonly evaluated: boolean;
  /** No condition or expression of the parent's plan still refers to it. */
  readonly optimizedAway: boolean;
}

/** All that the optimizer decided about a block, before its operators are built. */
export interface BlockLayout {
  /** With its conditions as optimized: equalities that lookups absorbed are still there. */
  readonly block: Block;
  /** Set when the block reads no table at run time. `join` then holds at most the const tables read. */
  readonly message?: NoPlanMessage;
  readonly join: JoinSequence;
  readonly ordering: Ordering;
  /** MIN and MAX values that were read from an index while planning, by aggregate id; undefined with no dataset. */
  readonly knownAggregates?: ReadonlyMap<number, Value | undefined>;
  /** In order of their numbers. */
  readonly subqueries: readonly SubqueryPlan[];
  /** Derived tables of a block that has a `message`, which EXPLAIN still lists. */
  readonly unreadDerived: readonly DerivedRows[];
  /** The join search's best cost: the last prefix cost, `sortCost` and `windowCost`, less 0.001. */
  readonly cost: number;
  readonly sortCost: number;
  readonly windowCost: number;
  /** The estimated result rows, truncated and capped by LIMIT. */
  readonly rows: number;
  readonly dependent: boolean;
  readonly cacheable: boolean;
}

/** What a clause needed beyond the order in which its rows arrived. */
export interface ClauseWork {
  readonly temporary: boolean;
  readonly filesort: boolean;
}

export interface WindowStage {
  readonly window: Window;
  /** Its position in the block's `windows`. */
  readonly position: number;
  readonly calls: readonly WindowCall[];
  /** Empty if it needs no order, or the previous window has left the rows in it. */
  readonly sortKeys: readonly SortKey[];
  /** Its output goes to a temporary table. */
  readonly temporary: boolean;
}

/** The work after the join, as the traditional and JSON formats report it. */
export interface Finishing {
  readonly buffer: ClauseWork;
  readonly groupBy: ClauseWork;
  readonly distinct: ClauseWork;
  readonly orderBy: ClauseWork;
  /** In the order in which they run. */
  readonly windows: readonly WindowStage[];
  /** From this step on, one match is enough for DISTINCT. */
  readonly distinctFrom?: number;
}

export interface BlockPlan extends BlockLayout {
  readonly kind: 'block';
  /** The select list is evaluated on each row that this yields. */
  readonly root: Operator;
  /** MySQL's `query_cost`, which drops `sortCost` when no sort survived. */
  readonly queryCost: number;
  readonly finishing: Finishing;
}

export interface SetPlan {
  readonly kind: 'set';
  readonly operation: SetOperation;
  readonly operands: readonly QueryPlan[];
  /** Those of its ORDER BY. */
  readonly subqueries: readonly SubqueryPlan[];
  /** Yields rows of `operation.relation`. */
  readonly root: Operator;
  /** The part of `root` below its sort and limit. */
  readonly combine: Combine;
  readonly rows: number;
}

export type QueryPlan = BlockPlan | SetPlan;

export interface StatementPlan {
  readonly statement: ResolvedStatement;
  readonly query: QueryPlan;
  /** A single-table UPDATE collects its rows before it changes any. */
  readonly buffersRows: boolean;
  /** The leaf partitions that an INSERT's rows go to, where its values settle that. */
  readonly insertPartitions?: readonly number[];
}
