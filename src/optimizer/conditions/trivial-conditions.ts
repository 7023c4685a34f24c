// Removes the parts of a condition whose outcome is known.
//
//   (a > 1 OR 2 < 1) AND id IS NOT NULL   →   a > 1
import { FALSE, TRUE } from '../../expressions/build.js';
import { isTruthy } from '../../expressions/compile.js';
import type { Constants } from '../../expressions/constants.js';
import type { Comparison, Expr, Junction } from '../../expressions/expression.js';
import { hasStoredFunction, isDeterministic, isFalse, isTrue } from '../../expressions/properties.js';
import { sameExpr, withArgs } from '../../expressions/walk.js';
import { foldPredicate } from './folding.js';

/** Gives TRUE or FALSE themselves for a condition that is decided. UNKNOWN counts as FALSE. */
export function removeTrivialConditions(condition: Expr, constants: Constants): Expr {
  if (condition.kind === 'and' || condition.kind === 'or') return collapse(condition, constants);
  const truth = knownTruth(condition, constants);
  if (truth === undefined) return foldPredicate(condition);
  return truth ? TRUE : FALSE;
}

function collapse(junction: Junction, constants: Constants): Expr {
  const [decides, isNeutral] = junction.kind === 'and' ? [isFalse, isTrue] : [isTrue, isFalse];
  const kept: Expr[] = [];
  for (const arg of junction.args) {
    const simplified = removeTrivialConditions(arg, constants);
    if (decides(simplified)) return simplified;
    if (!isNeutral(simplified)) kept.push(simplified);
  }
  if (kept.length > 1) return withArgs(junction, kept);
  if (junction.kind === 'or' && kept[0]?.kind === 'equality-set') return { ...kept[0], detached: true };
  return kept[0] ?? (junction.kind === 'and' ? TRUE : FALSE);
}

function knownTruth(predicate: Expr, constants: Constants): boolean | undefined {
  if (constants.isConstant(predicate) && !hasStoredFunction(predicate)) {
    const value = constants.valueOf(predicate);
    return value === undefined ? undefined : isTruthy(value, predicate.type);
  }
  if (predicate.kind === 'is-null') return predicate.args[0].nullable ? undefined : predicate.negated;
  return predicate.kind === 'comparison' ? truthAgainstItself(predicate) : undefined;
}

function truthAgainstItself({ operator, args: [left, right], injectedBy }: Comparison): boolean | undefined {
  if (injectedBy !== undefined || !sameExpr(left, right) || !isDeterministic(left)) return undefined;
  if (operator === '<' || operator === '>' || operator === '<>') return false;
  return operator === '<=>' || !left.nullable ? true : undefined;
}
