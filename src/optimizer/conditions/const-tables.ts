// Once a const table is read, its column is the constant of each equality set that holds it.
//
//   multiple equal(k.a, t.b)   →   the same set, with the constant k.a and the one column t.b
import { and, comparison, equalitySet, FALSE } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, EqualitySet, Expr } from '../../expressions/expression.js';
import { isTrue } from '../../expressions/properties.js';
import { mapArgs } from '../../expressions/walk.js';
import { areEqualConstants } from './equal-constants.js';

type IsKnown = (column: ColumnRef) => boolean;

/**
 * A set that is left without columns is TRUE and leaves its AND; one with conflicting values is FALSE. Where the
 * values cannot be known, an equality between the constants stays beside the set.
 */
export function absorbConstTables(condition: Expr, constants: Constants, isKnown: IsKnown): Expr {
  if (condition.kind === 'equality-set') return absorb(condition, constants, isKnown);
  if (condition.kind !== 'and' && condition.kind !== 'or') return condition;
  const result = mapArgs(condition, (arg) => absorbConstTables(arg, constants, isKnown));
  return result !== condition && result.kind === 'and' ? and(result.args.filter((arg) => !isTrue(arg))) : result;
}

function absorb(set: EqualitySet, constants: Constants, isKnown: IsKnown): Expr {
  const known = set.columns.filter(isKnown);
  if (known.length === 0) return set;
  const constant = set.constant ?? known[0];
  const parts: Expr[] = [];
  for (const column of known) {
    if (column === constant) continue;
    const equal = areEqualConstants(constant, column, column, constants);
    if (equal === false) return FALSE;
    if (equal === undefined) parts.push(comparison('=', column, constant));
  }
  const columns = set.columns.filter((column) => !isKnown(column));
  if (columns.length > 0) parts.push({ ...set, ...equalitySet(columns, constant) });
  return and(parts);
}
