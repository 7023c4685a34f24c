import type { Query } from '../query/query.js';
import type { Collation, SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';

export interface RelationColumn {
  readonly name: string;
  readonly type: SqlType;
  /** As declared; an outer join does not change it. */
  readonly nullable: boolean;
}

/** One use of a table, view or derived table. Columns point at it by identity, which survives every rewrite. */
export interface Relation {
  /** Unique within the statement, counted from 0. */
  readonly id: number;
  readonly alias: string;
  /** Absent for derived tables and other temporary tables. */
  readonly database?: string;
  readonly columns: readonly RelationColumn[];
}

/** Every node keeps all its operands in `args`, so one walk serves every kind. */
interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: SqlType;
  /** As at resolution: a column on an outer join's inner side stays nullable after the join becomes inner. */
  readonly nullable: boolean;
  readonly args: readonly Expr[];
}

export interface Literal extends Node<'literal'> {
  readonly value: Value;
  /** How it prints where that is not its value's plain form: `true`, `1e3`, `0x41`. */
  readonly text?: string;
  /** `parameter`: bound to a `?`. `converted`: stored into the type of the column it is compared with. */
  readonly origin?: 'parameter' | 'converted';
}

/** A constant whose value is unknown while planning: a `?` with no value. */
export type Placeholder = Node<'placeholder'>;

export interface ColumnRef extends Node<'column'> {
  readonly relation: Relation;
  readonly ordinal: number;
  /** Reached through a merged view or derived table. */
  readonly merged?: boolean;
  /** For the hidden column of a functional index: the expression that it replaced, and prints as. */
  readonly standsFor?: Expr;
}

export type ComparisonOperator = '=' | '<=>' | '<>' | '<' | '<=' | '>' | '>=';

/** What both operands become before they are compared. */
export type ComparedAs =
  | { readonly kind: 'integer' | 'decimal' | 'double' | 'datetime' | 'time' | 'json' | 'row' }
  | { readonly kind: 'string'; readonly collation: Collation };

export interface Comparison extends Node<'comparison'> {
  readonly operator: ComparisonOperator;
  readonly comparedAs: ComparedAs;
  /** Added by a rewrite of the subquery with this number: IN-to-EXISTS, or a semijoin's pair. */
  readonly injectedBy?: number;
}

/** Columns known to be equal to each other and to `constant`. `args` is the constant, if any, then the columns. */
export interface EqualitySet extends Node<'equality-set'> {
  readonly constant?: Expr;
  readonly columns: readonly ColumnRef[];
  /** It was not gathered by the AND that now holds it, so its equalities stay in its place. */
  readonly detached?: boolean;
}

export type Junction = Node<'and' | 'or'>;
export type Not = Node<'not'>;
export type RowConstructor = Node<'row'>;

export interface NullTest extends Node<'is-null'> {
  readonly negated: boolean;
}

export type TruthTestName = 'true' | 'false' | 'not true' | 'not false';

export interface TruthTest extends Node<'truth-test'> {
  readonly test: TruthTestName;
}

/** `args`: the operand, the lower bound, the upper bound. */
export interface Between extends Node<'between'> {
  readonly negated: boolean;
  readonly comparedAs: ComparedAs;
}

/** `args`: the operand, then the list. */
export interface InList extends Node<'in-list'> {
  readonly negated: boolean;
}

/** `args`: the operand, the pattern, and the escape if written. NOT LIKE is a `not` around it. */
export interface Like extends Node<'like'> {
  readonly collation: Collation;
}

/** Any scalar function or operator in the function registry: `+`, `concat`, `case`, `cast`, `xor`, `member of`. */
export interface Call extends Node<'call'> {
  readonly name: string;
  /** Syntax that is not an operand: an interval unit, a cast's target, TRIM's side, a variable's name. */
  readonly modifier?: string;
  /** Set for a stored function, which is not in the registry. */
  readonly stored?: { readonly database: string; readonly deterministic: boolean };
}

/** `args`: the search text, then the columns. */
export interface Match extends Node<'match'> {
  readonly mode: 'natural' | 'boolean' | 'expansion';
  /** The number of the table's fulltext index on exactly these columns. */
  readonly index: number;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
}

/** `args`: the arguments (COUNT(*) has the literal 0), then one expression for each entry of `order`. */
export interface Aggregate extends Node<'aggregate'> {
  readonly name: string;
  /** Unique within the statement and kept by rewrites, so that copies share one accumulator. */
  readonly id: number;
  /** The number of the block whose groups it sums up. */
  readonly block: number;
  readonly distinct: boolean;
  readonly order?: readonly ('asc' | 'desc')[];
  readonly separator?: string;
}

export interface WindowCall extends Node<'window'> {
  readonly name: string;
  /** Unique within the statement and kept by rewrites. */
  readonly id: number;
  /** A position in its block's `windows`. */
  readonly window: number;
}

/**
 * | `form`         | Meaning                                                            | `args`       |
 * | -------------- | ------------------------------------------------------------------ | ------------ |
 * | `scalar`       | the one row's value (a row if it has several columns)              |              |
 * | `exists`       | EXISTS                                                             |              |
 * | `in`           | `left IN (query)`                                                  | left operand |
 * | `any`          | `left operator ANY (query)`; ALL is a `not` around the opposite    | left operand |
 * | `min`, `max`   | the query's least or greatest value, standing for an ANY or an ALL |              |
 */
export interface Subquery extends Node<'subquery'> {
  readonly form: 'scalar' | 'exists' | 'in' | 'any' | 'min' | 'max';
  readonly query: Query;
  readonly operator?: ComparisonOperator;
  /** Applied to the result of `exists` and `in`. `not` is plain negation, which keeps UNKNOWN. */
  readonly test?: TruthTestName | 'not';
  /** For `in` and `any`: UNKNOWN must be told from FALSE. For `min` and `max`: it stands for an ALL. */
  readonly nullMatters?: boolean;
}

/**
 * Wrappers that pass on the value of `args[0]` and mark it for planning or printing.
 *
 * | `role`          | Meaning                                                                              |
 * | --------------- | ------------------------------------------------------------------------------------ |
 * | `cache`         | computed once: a constant, or IN's left operand within its subquery                  |
 * | `alias`         | a select item referred to by `name`, as in HAVING                                    |
 * | `rollup`        | GROUP BY item `position`, which is NULL in the rows that roll it up                  |
 * | `outer-joined`  | a merged derived table's expression, NULL while `relation` is NULL-complemented      |
 * | `any`, `all`    | a comparison that stands for ANY, or negated for ALL; true of no rows only for `all` |
 * | `null-probe`    | the select item of an IN subquery, noting for the IN that a NULL was seen            |
 * | `not-null-test` | false for a NULL operand, noting for the IN that one was seen                        |
 */
export interface Wrapper extends Node<'wrapper'> {
  readonly role: 'cache' | 'alias' | 'rollup' | 'outer-joined' | 'any' | 'all' | 'null-probe' | 'not-null-test';
  readonly name?: string;
  readonly position?: number;
  readonly relation?: Relation;
}

/** A condition that counts as true while its switch is off. */
export interface Guard extends Node<'guard'> {
  readonly when:
    | { readonly kind: 'left-not-null'; readonly subquery: number; readonly position: number }
    | { readonly kind: 'matched' | 'not-complemented'; readonly first: Relation; readonly last: Relation };
}

export type Expr =
  | Literal
  | Placeholder
  | ColumnRef
  | Comparison
  | EqualitySet
  | Junction
  | Not
  | RowConstructor
  | NullTest
  | TruthTest
  | Between
  | InList
  | Like
  | Call
  | Match
  | Aggregate
  | WindowCall
  | Subquery
  | Wrapper
  | Guard;
