// A statement after name resolution, and again after each rewrite. Rewrites build new nodes; relations stay.
import type { Table } from '../catalog/catalog.js';
import type { ColumnRef, Expr, Relation, RelationColumn, SortKey } from '../expressions/expression.js';
import type { Settings } from '../settings/settings.js';
import type { IndexSet } from '../support/bit-set.js';
import type { Value } from '../values/value.js';

export interface IndexUses<T> {
  readonly join: T;
  readonly group: T;
  readonly order: T;
}

/** A hint that turns something on or off for some of a table's indexes. */
export interface IndexSwitch {
  readonly on: IndexSet;
  readonly off: IndexSet;
}

/** Index hints and optimizer hints, resolved for one table. What is absent follows `optimizer_switch`. */
export interface TableHints {
  /** Invisible indexes are already left out, unless `use_invisible_indexes` is on. */
  readonly usable: IndexUses<IndexSet>;
  readonly forced: IndexUses<boolean>;
  readonly blockNestedLoop?: boolean;
  readonly batchedKeyAccess?: boolean;
  /** With no index named, `on` or `off` holds every index and `named` is false. */
  readonly indexMerge?: IndexSwitch & { readonly named: boolean };
  readonly skipScan?: IndexSwitch;
  readonly multiRangeRead?: IndexSwitch;
  readonly noConditionPushdown?: IndexSet;
  readonly noRanges?: IndexSet;
}

export interface BaseSource {
  readonly kind: 'base';
  readonly table: Table;
  /** The leaf partitions that a PARTITION clause names. */
  readonly partitions?: readonly number[];
  /** Its PARTITION clause and index hints, for printing. */
  readonly clauses?: { readonly partitions: string; readonly indexHints: string };
}

/** A derived table, view or CTE reference. After the rewrites, all that remain are materialized. */
export interface DerivedSource {
  readonly kind: 'derived';
  readonly query: Query;
  /** It uses other tables of its own block. */
  readonly lateral: boolean;
  readonly view?: { readonly database: string; readonly name: string };
  /** Its columns are named by a list after the alias. */
  readonly renamed?: boolean;
  /** `id` is the same for every reference to one CTE, each of which has its own copy of the query. */
  readonly cte?: { readonly id: number; readonly name: string; readonly recursive: boolean };
  /** It stands for a scalar subquery, so a second row is error 1242. */
  readonly singleRow?: boolean;
}

/** A recursive CTE's reference to itself. */
export interface RecursiveSource {
  readonly kind: 'recursive';
  readonly cte: number;
  readonly name: string;
}

export type JsonTableColumn =
  | { readonly kind: 'ordinality'; readonly ordinal: number }
  | { readonly kind: 'exists'; readonly ordinal: number; readonly path: string }
  | {
      readonly kind: 'value';
      readonly ordinal: number;
      readonly path: string;
      readonly onEmpty: JsonTableFallback;
      readonly onError: JsonTableFallback;
    }
  | { readonly kind: 'nested'; readonly path: string; readonly columns: readonly JsonTableColumn[] };

export type JsonTableFallback = 'error' | { readonly value: Value };

export interface JsonTableSource {
  readonly kind: 'json-table';
  readonly document: Expr;
  readonly path: string;
  readonly columns: readonly JsonTableColumn[];
}

export type TableSource = BaseSource | DerivedSource | RecursiveSource | JsonTableSource;

/**
 * How an item joins the items before it in its list. After the rewrites only `left` and `anti` items have an `on`:
 * inner-join and semijoin conditions are in the WHERE or the enclosing ON, and inner nests are dissolved.
 */
interface Joined {
  readonly join: 'inner' | 'left' | 'semi' | 'anti';
  readonly on?: Expr;
  /** Written as STRAIGHT_JOIN. */
  readonly straight?: boolean;
  /**
   * Tables that must precede it whatever the ON says: the left operand of STRAIGHT_JOIN, or all of an outer
   * join's left operand when the ON mentions none of it.
   */
  readonly after?: readonly Relation[];
}

export interface TableRef extends Joined {
  readonly kind: 'table';
  readonly relation: Relation;
  readonly source: TableSource;
  readonly hints: TableHints;
  /** It was on the inner side of an outer join or an antijoin, which may since have become an inner join. */
  readonly outerJoined?: boolean;
}

export type SemijoinStrategy = 'first-match' | 'loose-scan' | 'materialize' | 'weedout';

/** What remains of the IN or EXISTS subquery that a `semi` or `anti` nest was made from. */
export interface Semijoin {
  readonly number: number;
  /** The compared pairs: IN's own, then the decorrelated ones. Their equalities are in the condition too. */
  readonly outer: readonly Expr[];
  readonly inner: readonly Expr[];
  /** The parent's tables that the nest uses other than through the pairs. */
  readonly correlated: readonly Relation[];
  /** As `optimizer_switch` and hints allow. */
  readonly strategies: ReadonlySet<SemijoinStrategy>;
}

export interface Nest extends Joined {
  readonly kind: 'nest';
  readonly items: readonly FromItem[];
  readonly semijoin?: Semijoin;
}

export type FromItem = TableRef | Nest;

export interface SelectItem {
  readonly expr: Expr;
  /** The alias, else the column's name, else the item's source text. */
  readonly name: string;
  readonly aliased: boolean;
}

export type FrameBound =
  | { readonly kind: 'unbounded-preceding' | 'current-row' | 'unbounded-following' }
  | { readonly kind: 'preceding' | 'following'; readonly distance: Expr; readonly unit?: string };

export interface Window {
  readonly name?: string;
  readonly partitionBy: readonly SortKey[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: { readonly unit: 'rows' | 'range'; readonly start: FrameBound; readonly end: FrameBound };
}

export interface Limit {
  readonly count: number;
  readonly offset: number;
  /** Added for EXISTS, not written. */
  readonly implied?: boolean;
}

export interface JoinOrderHint {
  readonly kind: 'order' | 'prefix' | 'suffix';
  readonly relations: readonly Relation[];
}

/** One SELECT. */
export interface Block {
  readonly kind: 'block';
  /** MySQL's `select#`. */
  readonly number: number;
  readonly select: readonly SelectItem[];
  readonly distinct: boolean;
  readonly from: readonly FromItem[];
  /** The relations of `from` by table number: semijoin tables come last, wherever their nest is. */
  readonly relations: readonly Relation[];
  readonly where?: Expr;
  readonly groupBy: readonly Expr[];
  readonly rollup: boolean;
  /** It owns an aggregate, which may be written inside a subquery. */
  readonly aggregated: boolean;
  readonly having?: Expr;
  /** Those in use, in the order of evaluation. */
  readonly windows: readonly Window[];
  /** Positions and aliases are replaced by the select item's own `expr` object. */
  readonly orderBy: readonly SortKey[];
  readonly limit?: Limit;
  /** The rows of a VALUES statement; `select` then gives only names and types. */
  readonly values?: readonly (readonly Expr[])[];
  /** SELECT STRAIGHT_JOIN or JOIN_FIXED_ORDER. */
  readonly fixedOrder: boolean;
  readonly joinOrderHints: readonly JoinOrderHint[];
  readonly options: { readonly bigResult?: boolean; readonly bufferResult?: boolean; readonly foundRows?: boolean };
  /**
   * Set when IN-to-EXISTS has added conjuncts to `where` or `having`: what the optimizer may still choose.
   * Each added conjunct contains a comparison whose `injectedBy` is this block's number, or a `not-null-test`.
   */
  readonly inStrategy?: 'exists' | 'materialize' | 'cheaper' | 'materialize-if-possible';
}

/** A chain of one set operator, or, with `operator` absent, an ORDER BY or LIMIT stacked on one operand. */
export interface SetOperation {
  readonly kind: 'set';
  /** The number of its result row in EXPLAIN. */
  readonly number: number;
  readonly operator?: 'union' | 'intersect' | 'except';
  readonly operands: readonly Query[];
  /** For each operand, whether DISTINCT joins it to those before. The first is false. */
  readonly distinct: readonly boolean[];
  /** The result's columns, which `orderBy` refers to. */
  readonly relation: Relation;
  readonly orderBy: readonly SortKey[];
  readonly limit?: Limit;
}

export type Query = Block | SetOperation;

export interface Assignment {
  readonly column: ColumnRef;
  readonly value: Expr;
}

export interface ResolvedStatement {
  readonly command: 'select' | 'insert' | 'replace' | 'update' | 'delete';
  /** For UPDATE and DELETE, the block that finds the rows; for INSERT, the source of the new ones. */
  readonly query: Query;
  readonly columns: readonly RelationColumn[];
  /** The tables written. An INSERT's target is not among the query's tables. */
  readonly targets: readonly TableRef[];
  /** An INSERT's column list. */
  readonly insertColumns?: readonly ColumnRef[];
  /** SET, whose values are also the select list of `query`; or ON DUPLICATE KEY UPDATE. */
  readonly assignments: readonly Assignment[];
  /** An UPDATE or DELETE that is planned without the join optimizer. */
  readonly singleTable: boolean;
  /** The request's, with SET_VAR hints applied. */
  readonly settings: Settings;
}
