import { comparedValue, comparisonOrder } from '../../expressions/compared-value.js';
import { comparedAs } from '../../expressions/comparison-type.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, Expr } from '../../expressions/expression.js';

/** Whether `column` can equal both constants. Undefined if either value cannot be known. */
export function areEqualConstants(a: Expr, b: Expr, column: ColumnRef, constants: Constants): boolean | undefined {
  const first = constants.valueOf(a);
  const second = constants.valueOf(b);
  if (first === null || second === null) return false;
  if (first === undefined || second === undefined) return undefined;
  const as = comparedAs(column, a);
  return comparisonOrder(a, b, as)(comparedValue(a, as).convert(first), comparedValue(b, as).convert(second)) === 0;
}
