import type * as ast from '../syntax/ast.js';
import type { SqlType } from '../values/types.js';
import type { ComparisonOperator, Expr, Subquery } from './expression.js';

/** A subquery as the binder meets it, with any NOT around it already pushed in. */
export interface SubqueryUse {
  readonly form: 'scalar' | 'exists' | 'in' | 'any';
  readonly query: ast.QueryExpression;
  readonly offset: number;
  /** For `in` and `any`; it may be a row. */
  readonly left?: Expr;
  /** For `any`. With `all`, it is already the opposite of the operator written. */
  readonly operator?: ComparisonOperator;
  /** For `any`: the predicate is `NOT (left operator ANY query)`, and the scope adds that negation. */
  readonly all?: boolean;
  /** For `exists` and `in`. NOT EXISTS is `false`; NOT IN and `<> ALL` are `not`. */
  readonly test?: Subquery['test'];
  /** Reached from the root of a condition, or of IF's first argument, through AND and OR alone. */
  readonly topLevel: boolean;
  /** Reached from the root of `bindCondition` through AND alone. */
  readonly conjunct: boolean;
}

export interface StoredFunction {
  readonly database: string;
  readonly returns: SqlType;
  readonly deterministic: boolean;
}

/** What the names and nested queries of an expression mean. Where a method is absent, its construct is an error. */
export interface Scope {
  column(name: ast.ColumnName): Expr;
  /** The whole predicate or value. A scalar subquery with several columns has the type `row`. */
  subquery?(use: SubqueryUse): Expr;
  /** Also called for an aggregate with OVER. The scope binds the arguments itself. */
  aggregate?(call: ast.AggregateCall): Expr;
  window?(call: ast.WindowCall): Expr;
  match?(match: ast.Match): Expr;
  /** Checks a GROUPING() call and gives its arguments. To be evaluated they must end up as `rollup` wrappers. */
  grouping?(call: ast.FunctionCall): readonly Expr[];
  /** DEFAULT, DEFAULT(column) and VALUES(column). */
  columnValue?(node: ast.DefaultValue | ast.InsertedValue): Expr;
  /** The literal given for a `?`. With undefined, it becomes a placeholder typed from its context. */
  parameter?(node: ast.Parameter): Expr | undefined;
  storedFunction?(name: string, database: string | undefined): StoredFunction | undefined;
  /** Whether the statement assigns this user variable (in lower case), which makes reading it non-constant. */
  assignsVariable?(name: string): boolean;
  /** Told of each subquery-bearing operand that is thrown away because a constant decides its AND or OR. */
  discard?(expr: Expr): void;
  /** Constant operands of AND and OR stay, as in a block that contains MATCH. */
  readonly keepsConstantOperands?: boolean;
  readonly sqlMode?: ReadonlySet<string>;
}
