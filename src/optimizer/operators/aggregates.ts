// Which aggregates a block computes, and what they demand of the way it groups.
import type { Aggregate, Expr } from '../../expressions/expression.js';
import { hasAggregate, unwrap } from '../../expressions/properties.js';
import type { BlockLayout } from '../../plan/plan.js';
import type { Block } from '../../query/query.js';
import { aggregatesOf, referencesOf } from '../../query/walk.js';

/** Their state does not fit a column of a temporary table. */
const NEEDS_SORTED_INPUT = new Set(['group_concat', 'json_arrayagg', 'json_objectagg', 'st_collect']);

/** As EXPLAIN lists them: those that are not a whole select item come first, last written first. */
export function listAggregates(block: Block): Aggregate[] {
  const all = aggregatesOf(block);
  if (all.length < 2) return all;
  const selectedIds = new Set(block.select.flatMap(({ expr }) => (expr.kind === 'aggregate' ? [expr.id] : [])));
  return [...all.filter(({ id }) => !selectedIds.has(id)).reverse(), ...all.filter(({ id }) => selectedIds.has(id))];
}

export const groupsOnlyBySorting = (block: Block, aggregates: readonly Aggregate[]): boolean =>
  block.rollup ||
  block.options.bigResult === true ||
  aggregates.some(
    ({ name, distinct }) => NEEDS_SORTED_INPUT.has(name) || (distinct && name !== 'min' && name !== 'max'),
  );

export const computesOnAggregates = (block: Block): boolean =>
  block.select.some(({ expr }) => unwrap(expr).kind !== 'aggregate' && hasAggregate(expr));

export const countsRows = ({ name, distinct, args }: Aggregate): boolean =>
  name === 'count' && !distinct && !args[0].nullable;

/** Whether the storage engine's row counts answer every aggregate. */
export function isPlainCount({ block, join, ordering }: BlockLayout, aggregates: readonly Aggregate[]): boolean {
  if (ordering.grouping !== 'implicit' || block.where || join.precondition || join.spans.length > 0) return false;
  return (
    aggregates.length > 0 &&
    aggregates.every(countsRows) &&
    join.steps.every((step) => step.source.kind === 'base' && !step.condition && step.access.kind.endsWith('-scan')) &&
    !block.select.some(({ expr }) => readsRow(expr))
  );
}

function readsRow(expr: Expr): boolean {
  if (expr.kind === 'aggregate') return false;
  if (!hasAggregate(expr)) return referencesOf([expr]).columns.length > 0;
  return expr.args.some(readsRow);
}
