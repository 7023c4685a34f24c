// Operators pass on no tuples. Each relation has a current row, each aggregate and window function a current
// value, and an operator makes the next combination current. Expressions are never rewritten to read temporary
// tables: an operator that buffers remembers and restores whatever its input made current.
import type { Aggregate, Expr, Relation, SortKey, WindowCall } from '../expressions/expression.js';
import type { SetOperation, Window } from '../query/query.js';
import type { QueryPlan, TableStep } from './plan.js';

/** The figures of a FORMAT=TREE line. */
export interface Estimate {
  readonly rows: number;
  readonly cost: number;
  /** The cost before the first row, where it is known. */
  readonly startCost?: number;
  /** A lookup in a materialized table shows the rows it finds, yet passes on the whole table's as `rows`. */
  readonly shownRows?: number;
  /** Of filling a temporary table: the part of the cost that its inputs have. */
  readonly inputCost?: number;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly estimate?: Estimate;
}

interface Unary<Kind extends string> extends Node<Kind> {
  readonly input: Operator;
}

/** `anti` NULL-complements its inner side as `left` does, because a filter above may test that side. */
export type JoinType = 'inner' | 'left' | 'semi' | 'anti';

/** Reads a step through its `access` and applies its `indexCondition`. Its `condition` is a filter above. */
export interface ReadTable extends Node<'read'> {
  readonly step: TableStep;
  /** For a derived table or a materialized semijoin: what fills it. */
  readonly materialize?: Materialize;
}

/** Fills a temporary table: from a query's rows, or from `select` on each row of `input`, without duplicates. */
export interface Materialize extends Node<'materialize'> {
  readonly from: { readonly plan: QueryPlan } | { readonly input: Operator; readonly select: readonly Expr[] };
}

/** One row, in which only const tables are current. */
export type SingleRow = Node<'single-row'>;

/** Yields nothing. Under a left join, `relations` are the ones to NULL-complement. */
export interface ZeroRows extends Node<'zero-rows'> {
  readonly reason: string;
  readonly relations: readonly Relation[];
}

/** The rows of a VALUES statement, which stand in for the select list. */
export interface ValuesRows extends Node<'values'> {
  readonly rows: readonly (readonly Expr[])[];
}

/** One row in which every aggregate is the product of the row counts of `step` and `otherSteps`. */
export interface CountRows extends Node<'count-rows'> {
  readonly step: TableStep;
  readonly otherSteps: readonly TableStep[];
  readonly aggregates: readonly Aggregate[];
}

export interface Filter extends Unary<'filter'> {
  readonly condition: Expr;
}

export interface NestedLoop extends Node<'nested-loop'> {
  readonly join: JoinType;
  readonly outer: Operator;
  readonly inner: Operator;
  /** LooseScan: once a row of `outer` has matched, the following ones with the same key are skipped. */
  readonly skipsDuplicatesOf?: { readonly step: TableStep; readonly keyParts: number };
}

export interface HashKey {
  /** The `=` or `<=>` comparison; one operand belongs to each side. */
  readonly condition: Expr;
  readonly buildOperand: 0 | 1;
  /** MySQL keeps only a digest of so long a string, and the plan tests the condition again. */
  readonly digested: boolean;
}

/** The probe side is the preserved one in left, semi and anti joins. */
export interface HashJoin extends Node<'hash-join'> {
  readonly join: JoinType;
  readonly probe: Operator;
  readonly build: Operator;
  readonly keys: readonly HashKey[];
  readonly extraConditions: readonly Expr[];
}

/** `inner` is a lookup, possibly under filters, that is run for sorted batches of `outer`'s rows. */
export interface BatchedKeyJoin extends Node<'batched-key-join'> {
  readonly join: JoinType;
  readonly outer: Operator;
  readonly inner: Operator;
}

/** Passes each combination of rows from `relations` once. */
export interface Weedout extends Unary<'weedout'> {
  readonly relations: readonly Relation[];
}

/** Drops a row whose `keys` equal the previous row's. That is LooseScan, over `step`. */
export interface SkipDuplicates extends Unary<'skip-duplicates'> {
  readonly keys: readonly Expr[];
  readonly step: TableStep;
}

/** Each row makes the lateral tables in `relations` fill again. */
export interface Invalidate extends Unary<'invalidate'> {
  /** The last table that they depend on. */
  readonly row: Relation;
  readonly relations: readonly Relation[];
}

export interface Sort extends Unary<'sort'> {
  readonly keys: readonly SortKey[];
  readonly limit?: number;
  /** Keeps one row for each value of `keys`. */
  readonly distinct: boolean;
  readonly rowIds: boolean;
}

export interface LimitRows extends Unary<'limit'> {
  readonly count: number;
  readonly offset: number;
}

/** Groups consecutive rows. With `implicit` it yields a row even for no input, in which all columns are NULL. */
export interface StreamAggregate extends Unary<'stream-aggregate'> {
  readonly groupBy: readonly Expr[];
  readonly aggregates: readonly Aggregate[];
  readonly implicit: boolean;
  readonly rollup: boolean;
  /** A loose scan does this work in MySQL, so EXPLAIN has no line for it. */
  readonly hidden: boolean;
}

/** Groups in a temporary table, and yields the groups in order of their first rows. */
export interface HashAggregate extends Unary<'hash-aggregate'> {
  readonly groupBy: readonly Expr[];
  readonly aggregates: readonly Aggregate[];
}

/** A temporary table. With `streaming` it only passes rows on. */
export interface Buffer extends Unary<'buffer'> {
  readonly streaming: boolean;
  /** Keeps the first row for each value of these. */
  readonly distinctOn?: readonly Expr[];
  readonly limit?: number;
  /** Of filling the table; `estimate` includes reading it. */
  readonly fill?: Estimate;
}

/** Its input is already in the window's order. */
export interface WindowRows extends Unary<'window'> {
  readonly window: Window;
  readonly calls: readonly WindowCall[];
  /** MySQL has no such step over a single const row, so EXPLAIN has no line for it. */
  readonly hidden: boolean;
}

/** Makes current the rows of `operation.relation`: the operands' rows, combined as `operation` says. */
export interface Combine extends Node<'combine'> {
  readonly operation: SetOperation;
  readonly operands: readonly QueryPlan[];
  /** How many leading operands go through a temporary table. The rest, of a UNION ALL, are streamed. */
  readonly materialized: number;
  /** Of filling that table. */
  readonly fill?: Estimate;
  /** Of filling and reading it. */
  readonly scan?: Estimate;
}

export type Operator =
  | ReadTable
  | SingleRow
  | ZeroRows
  | ValuesRows
  | CountRows
  | Filter
  | NestedLoop
  | HashJoin
  | BatchedKeyJoin
  | Weedout
  | SkipDuplicates
  | Invalidate
  | Sort
  | LimitRows
  | StreamAggregate
  | HashAggregate
  | Buffer
  | WindowRows
  | Combine;

/** What an operator really did, for EXPLAIN ANALYZE. Rows and times are totals over all loops. */
export interface Actuals {
  readonly loops: number;
  readonly rows: number;
  readonly firstRowMs: number;
  readonly totalMs: number;
}

export type PlanActuals = ReadonlyMap<Operator | Materialize, Actuals>;
