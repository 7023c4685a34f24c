import { SqlError } from '../support/errors.js';
import type { Expr } from './expression.js';
import { placeholder } from './literals.js';

/** A row's elements. Those of a subquery with several columns are placeholders that carry only types. */
export function rowElements(expr: Expr): readonly Expr[] {
  if (expr.type.kind !== 'row') return [expr];
  if (expr.kind === 'wrapper') return rowElements(expr.args[0]);
  if (expr.kind !== 'subquery') return expr.args;
  const { query } = expr;
  const columns = query.kind === 'block' ? query.select.map((item) => item.expr) : query.relation.columns;
  return columns.map(({ type }) => placeholder(type));
}

export const wrongWidth = (expected: number): SqlError =>
  new SqlError(1241, `The operand should have ${expected} column${expected === 1 ? '' : 's'}`);

/** Error 1241 unless the two have the same number of columns, at every level. */
export function checkSameShape(left: Expr, right: Expr): void {
  if (left.type.kind !== 'row' && right.type.kind !== 'row') return;
  const expected = rowElements(left);
  const actual = rowElements(right);
  if (expected.length !== actual.length) throw wrongWidth(expected.length);
  if (expected.length > 1) expected.forEach((element, at) => checkSameShape(element, actual[at]));
}
