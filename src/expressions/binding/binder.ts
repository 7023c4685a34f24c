import type * as ast from '../../syntax/ast.js';
import type { Expr } from '../expression.js';
import type { Scope } from '../scope.js';

/** Where in a condition a predicate stands. */
export interface Place {
  /** An odd number of NOTs is being pushed into it. */
  readonly negated: boolean;
  /** UNKNOWN acts as FALSE there. */
  readonly topLevel: boolean;
  /** Only ANDs lead to it from the root of a clause. */
  readonly conjunct: boolean;
}

export const AS_VALUE: Place = { negated: false, topLevel: false, conjunct: false };
export const AS_TEST: Place = { negated: false, topLevel: true, conjunct: false };
export const AS_CLAUSE: Place = { negated: false, topLevel: true, conjunct: true };

/** How the parts of the binder reach each other's operands. */
export interface Binder {
  readonly scope: Scope;
  /** Error 1241 for a row. */
  scalar(node: ast.Expression): Expr;
  /** A scalar or a row. */
  operand(node: ast.Expression): Expr;
  /** A truth value. */
  condition(node: ast.Expression, place: Place): Expr;
}
