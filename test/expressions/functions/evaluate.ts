import { bindExpression } from '../../../src/expressions/bind.js';
import { compile } from '../../../src/expressions/compile.js';
import type { Expr } from '../../../src/expressions/expression.js';
import { parseStatement } from '../../../src/syntax/parser.js';
import { parseDatetime } from '../../../src/values/temporal-parse.js';
import type { Value } from '../../../src/values/value.js';

const now = parseDatetime('2024-06-15 12:30:45.678901')?.value;

function noColumns(): never {
  throw new Error('These expressions have no columns');
}

export function bindConstant(sql: string): Expr {
  const { statement } = parseStatement(`SELECT ${sql}`);
  const item = statement.kind === 'query' && statement.body.kind === 'select' ? statement.body.items[0] : undefined;
  if (!item || !('expr' in item)) throw new Error(`Not an expression: ${sql}`);
  return bindExpression(item.expr, { column: noColumns });
}

export const evaluate = (expr: Expr): Value => compile(expr, { column: noColumns, now })();
