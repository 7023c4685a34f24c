// Small pieces that several rewrites build blocks from.
import { and } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import type { Block, FromItem, Nest } from '../../query/query.js';

/** Has every field, so that all blocks spread from it share one shape. */
export const EMPTY_BLOCK: Block = {
  kind: 'block',
  number: 0,
  select: [],
  distinct: false,
  from: [],
  relations: [],
  where: undefined,
  groupBy: [],
  rollup: false,
  aggregated: false,
  having: undefined,
  windows: [],
  orderBy: [],
  limit: undefined,
  values: undefined,
  fixedOrder: false,
  joinOrderHints: [],
  options: {},
  inStrategy: undefined,
};

/** Parentheses around some items. */
export const innerNest = (items: readonly FromItem[], on?: Expr): Nest => ({ kind: 'nest', join: 'inner', on, items });

/** The AND of the conditions that are present; undefined if none is. */
export function allOf(...conditions: readonly (Expr | readonly Expr[] | undefined)[]): Expr | undefined {
  const parts = conditions.flat().flatMap((condition) => conjuncts(condition));
  return parts.length > 0 ? and(parts) : undefined;
}
