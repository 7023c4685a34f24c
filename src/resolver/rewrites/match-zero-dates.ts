/**
 * IS NULL on a NOT NULL date finds the zero date, which ODBC clients see as NULL.
 *
 *     WHERE d IS NULL   →   WHERE d = 0
 */
import { comparison, integerLiteral, or } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { mapArgs } from '../../expressions/walk.js';

export function matchZeroDates(where: Expr): Expr {
  if (where.kind === 'and') return mapArgs(where, matchZeroDates);
  if (where.kind !== 'is-null' || where.negated) return where;
  const [operand] = where.args;
  if (operand.kind !== 'column' || (operand.type.kind !== 'date' && operand.type.kind !== 'datetime')) return where;
  if (operand.relation.columns[operand.ordinal].nullable) return where;
  const isZero = comparison('=', operand, integerLiteral(0));
  return operand.nullable ? or([isZero, where]) : isZero;
}
