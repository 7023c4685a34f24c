// GROUP BY … WITH ROLLUP, and GROUPING().
import { bindExpression } from '../../expressions/bind.js';
import { wrap } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { mapArgs, sameExpr } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { mapOutputs } from '../../query/transform.js';
import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import type { BlockScope } from '../scope.js';
import { isInsideAggregate } from './aggregates.js';

export function bindGrouping(scope: BlockScope, { args, offset }: ast.FunctionCall): Expr[] {
  const isPlaced = ['select', 'having', 'window', 'order'].includes(scope.clause) && !isInsideAggregate(scope);
  if (!scope.written?.rollup || !isPlaced) {
    throw new SqlError(
      1111,
      'GROUPING() needs WITH ROLLUP, and belongs in the select list, HAVING or ORDER BY',
      offset,
    );
  }
  return args.map((arg) => bindExpression(arg, scope));
}

const isRolledUp = (expr: Expr): boolean =>
  expr.kind === 'wrapper' && (expr.role === 'rollup' || (expr.role === 'alias' && isRolledUp(expr.args[0])));

/** Marks each use of a grouped expression, which becomes nullable along with whatever is computed from it. */
export function markRolledUp(block: Block, offset: number): Block {
  const mark = (expr: Expr): Expr => {
    if (expr.kind === 'aggregate') return expr;
    const isAlias = expr.kind === 'wrapper' && expr.role === 'alias';
    const position = isAlias ? -1 : block.groupBy.findIndex((grouped) => sameExpr(grouped, expr));
    if (position >= 0) return wrap('rollup', expr, { position });
    const marked = mapArgs(expr, mark);
    if (marked.kind !== 'call' || marked.name !== 'grouping') return marked === expr ? expr : withNullability(marked);
    if (marked.args.every(isRolledUp)) return marked;
    throw new SqlError(3602, 'Each argument of GROUPING() must be in the GROUP BY', offset);
  };
  return mapOutputs(block, mark);
}

function withNullability(expr: Expr): Expr {
  const neverNull = expr.kind === 'is-null' || expr.kind === 'truth-test';
  return neverNull || !expr.args.some((arg) => arg.nullable) ? expr : { ...expr, nullable: true };
}
