// Marks each largest constant part of a condition as computed once.
//
//   d > now() - interval 1 day   →   d > <cache>((now() - interval 1 day))
import { wrap } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { transform } from '../../expressions/walk.js';

export const cacheConstants = (condition: Expr, constants: Constants): Expr =>
  transform(condition, (node) => {
    if (isLeftAlone(node)) return node;
    return node.kind !== 'row' && constants.isConstant(node) ? wrap('cache', node) : undefined;
  });

function isLeftAlone(node: Expr): boolean {
  switch (node.kind) {
    case 'literal':
    case 'placeholder':
    case 'column':
    case 'match':
    case 'aggregate':
      return true;
    case 'subquery':
      return node.args.length === 0;
    case 'wrapper':
      return node.role === 'cache' || node.role === 'alias' || node.role === 'rollup';
    default:
      return false;
  }
}
