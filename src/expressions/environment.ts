import type { Settings } from '../settings/settings.js';
import type { Integer, Row, Value } from '../values/value.js';
import type { Aggregate, ColumnRef, Expr, Guard, Match, Subquery, WindowCall, Wrapper } from './expression.js';

export type Evaluator = () => Value;

/** Where compiled expressions get what is not in them. Compiling a node whose source is absent is error 1235. */
export interface Environment {
  column(ref: ColumnRef): Evaluator;
  /** Asked first about every node but a literal. An evaluator returned here stands for the whole node. */
  substitute?(expr: Expr): Evaluator | undefined;
  /** The node's final value, with its `test` applied. */
  subquery?(node: Subquery): Evaluator;
  /** The row of a scalar subquery with several columns; null if it has none. */
  subqueryRow?(node: Subquery): () => Row | null;
  aggregate?(node: Aggregate): Evaluator;
  window?(node: WindowCall): Evaluator;
  match?(node: Match): Evaluator;
  /** Whether the guard's switch is on, so that its condition counts. */
  guard?(node: Guard): () => boolean;
  /** Evaluates a wrapper that needs run-time state. With undefined, it passes its operand on. */
  wrapper?(node: Wrapper, operand: Evaluator): Evaluator | undefined;
  /** For GROUPING(): whether the current row rolls up the GROUP BY item at this position. */
  rolledUp?(position: number): () => boolean;
  /** The statement's user variables, by lower-case name. Without it they are all NULL. */
  readonly variables?: Map<string, UserVariable>;
  /** When the statement began, as a DATETIME(6) value in UTC. */
  readonly now?: Integer;
  readonly database?: string;
  readonly settings?: Settings;
}

export interface UserVariable {
  readonly value: Value;
  readonly type: Expr['type'];
}
