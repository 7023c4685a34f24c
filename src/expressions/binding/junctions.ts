import type * as ast from '../../syntax/ast.js';
import { FALSE, junction, TRUE } from '../build.js';
import { isTruthy, literalValue } from '../compile.js';
import type { Expr } from '../expression.js';
import { hasSubquery } from '../properties.js';
import type { Binder, Place } from './binder.js';

/** Whether a condition of literals alone is TRUE; undefined for any other. */
export function literalTruth(condition: Expr): boolean | undefined {
  const value = literalValue(condition);
  return value === undefined ? undefined : isTruthy(value, condition.type);
}

/**
 * Flattens an AND or OR and, at top level, evaluates its constant operands. A list that is left with one operand stays
 * a list, as in MySQL: an equality inside such an OR is not propagated to the conjuncts around it.
 */
export function bindJunction(node: ast.Junction, place: Place, binder: Binder): Expr {
  const kind = (node.kind === 'and') === place.negated ? 'or' : 'and';
  const inner = kind === 'or' && place.conjunct ? { ...place, conjunct: false } : place;
  const simplifies = place.topLevel && !binder.scope.keepsConstantOperands;
  const deciding = kind === 'or';
  const args: Expr[] = [];
  let decided = false;
  for (const operand of node.operands) {
    const bound = binder.condition(operand, inner);
    for (const arg of bound.kind === kind ? bound.args : [bound]) {
      const truth = simplifies ? literalTruth(arg) : undefined;
      if (truth === undefined) args.push(arg);
      else if (truth === deciding) decided = true;
    }
  }
  if (!decided) return args.length > 0 ? junction(kind, args) : deciding ? FALSE : TRUE;
  for (const arg of args) if (hasSubquery(arg)) binder.scope.discard?.(arg);
  return deciding ? TRUE : FALSE;
}
