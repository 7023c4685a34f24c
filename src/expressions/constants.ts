import type { Value } from '../values/value.js';
import type { Expr } from './expression.js';

/** What can be computed while a block is being planned. It grows as const tables are read. */
export interface Constants {
  /** Uses only literals, parameters, `NOW()` and the like, uncorrelated subqueries and const tables' columns. */
  isConstant(expr: Expr): boolean;
  /**
   * A constant's value, in its own type. Undefined when it cannot be known: a placeholder, a function that
   * cannot be evaluated, or a const row or subquery with no dataset to read. Nothing may be concluded from that.
   */
  valueOf(expr: Expr): Value | undefined;
}
