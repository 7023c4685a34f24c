/**
 * Drops the clauses that cannot change a block's answer where it stands.
 *
 *     x IN (SELECT DISTINCT a FROM t GROUP BY a ORDER BY a)   →   x IN (SELECT a FROM t)
 */
import { sameExpr } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { updated } from '../../query/transform.js';
import { isGrouped } from '../../query/walk.js';
import type { BlockScope } from '../scope.js';

const NONE: readonly never[] = [];

export function removeRedundantClauses(scope: BlockScope, block: Block): Block {
  const { role, operand } = scope.place;
  if (role === 'statement' && !operand && !isGrouped(block)) return block;
  const isTested = scope.isSubquery && role !== 'scalar' && !scope.place.counted && !block.limit?.offset;
  const isOrderUnseen = isTested || (!block.limit && (role === 'scalar' || operand === true));
  const removes = {
    removed_ordering: block.orderBy.length > 0 && isOrderUnseen,
    removed_distinct: block.distinct && isTested,
    removed_grouping: block.groupBy.length > 0 && isTested && groupsOnlyToDeduplicate(block),
  };
  const removed = scope.isSubquery ? Object.entries(removes).filter(([, applies]) => applies) : NONE;
  if (removed.length > 0) scope.trace?.item({ transformations_to_subquery: removed.map(([name]) => name) });
  const isOneRow = block.aggregated && block.groupBy.length === 0;
  return updated(block, {
    orderBy: removes.removed_ordering || isOneRow ? NONE : block.orderBy,
    distinct: block.distinct && !removes.removed_distinct && !selectsEveryGroup(block),
    groupBy: removes.removed_grouping ? NONE : block.groupBy,
  });
}

const groupsOnlyToDeduplicate = (block: Block): boolean =>
  !block.aggregated && !block.having && !block.rollup && block.windows.length === 0;

/** Its rows are distinct already. */
export const selectsEveryGroup = (block: Block): boolean =>
  isGrouped(block) &&
  !block.rollup &&
  block.groupBy.every((grouped) => block.select.some((item) => sameExpr(item.expr, grouped)));
