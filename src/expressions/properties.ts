// Facts about an expression. None of these looks inside a subquery's query.
import type { Call, Expr } from './expression.js';
import { definitionOf } from './functions/registry.js';

export function someExpr(expr: Expr, test: (node: Expr) => boolean): boolean {
  if (test(expr)) return true;
  for (const arg of expr.args) if (someExpr(arg, test)) return true;
  return false;
}

/** Computable from literals alone. A parameter's value counts as one; a placeholder does not. */
export function isLiteralConstant(expr: Expr): boolean {
  switch (expr.kind) {
    case 'literal':
      return true;
    case 'call':
      return variation(expr) === undefined && !expr.stored && expr.args.every(isLiteralConstant);
    default:
      return dependsOnlyOnArgs(expr) && expr.args.every(isLiteralConstant);
  }
}

/** The same for every row of a statement, without reading a table: literals, placeholders, NOW() and the like. */
export const isRowIndependent = (expr: Expr): boolean =>
  expr.kind === 'placeholder' || (dependsOnlyOnArgs(expr) && expr.args.every(isRowIndependent));

/** The node is constant for a statement whenever its operands are. False for every kind of subquery. */
export function dependsOnlyOnArgs(expr: Expr): boolean {
  switch (expr.kind) {
    case 'placeholder':
    case 'column':
    case 'match':
    case 'aggregate':
    case 'window':
    case 'subquery':
    case 'guard':
      return false;
    case 'call':
      return variation(expr) !== 'row' && expr.name !== 'grouping';
    case 'wrapper':
      return expr.role === 'cache' || expr.role === 'alias' || expr.role === 'any' || expr.role === 'all';
    default:
      return true;
  }
}

function variation(call: Call): 'statement' | 'row' | undefined {
  if (call.stored) return call.stored.deterministic ? undefined : 'row';
  return definitionOf(call)?.varies;
}

const variesByRow = (node: Expr): boolean => node.kind === 'call' && variation(node) === 'row';
const isAggregate = (node: Expr): boolean => node.kind === 'aggregate';
const isSubquery = (node: Expr): boolean => node.kind === 'subquery';
const isWindow = (node: Expr): boolean => node.kind === 'window';
const isStoredCall = (node: Expr): boolean => node.kind === 'call' && node.stored !== undefined;

export const isDeterministic = (expr: Expr): boolean => !someExpr(expr, variesByRow);
export const hasAggregate = (expr: Expr): boolean => someExpr(expr, isAggregate);
export const hasSubquery = (expr: Expr): boolean => someExpr(expr, isSubquery);
export const hasWindow = (expr: Expr): boolean => someExpr(expr, isWindow);
export const hasStoredFunction = (expr: Expr): boolean => someExpr(expr, isStoredCall);

/** A literal non-zero integer, such as TRUE. */
export const isTrue = (expr: Expr | undefined): boolean =>
  expr?.kind === 'literal' && expr.type.kind === 'integer' && expr.value !== 0 && expr.value !== null;

/** A literal zero, such as FALSE. */
export const isFalse = (expr: Expr | undefined): boolean =>
  expr?.kind === 'literal' && expr.type.kind === 'integer' && expr.value === 0;

/** Its value is a truth value by construction, so as a condition it needs no `0 <>`. */
export function isPredicate(expr: Expr): boolean {
  switch (expr.kind) {
    case 'literal':
      return expr.text === 'true' || expr.text === 'false';
    case 'call':
      return definitionOf(expr)?.predicate === true;
    case 'subquery':
      return expr.form === 'exists' || expr.form === 'in' || expr.form === 'any';
    case 'wrapper':
      return expr.role === 'any' || expr.role === 'all' || expr.role === 'not-null-test';
    case 'placeholder':
    case 'column':
    case 'row':
    case 'aggregate':
    case 'window':
      return false;
    default:
      return true;
  }
}

/** Strips `cache` and `alias` wrappers. */
export function unwrap(expr: Expr): Expr {
  let inner = expr;
  while (inner.kind === 'wrapper' && (inner.role === 'cache' || inner.role === 'alias')) inner = inner.args[0];
  return inner;
}
