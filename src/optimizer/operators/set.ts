// Builds the operators of a UNION, INTERSECT or EXCEPT, or of an ORDER BY or LIMIT stacked on another query.
import { appendEstimate, fillEstimate, sortEstimate, temporaryScanEstimate } from '../../plan/figures.js';
import type { Combine, Operator } from '../../plan/operator.js';
import type { QueryPlan, SetPlan, SubqueryPlan } from '../../plan/plan.js';
import type { SetOperation } from '../../query/query.js';
import type { PlanningContext } from '../context.js';
import { limited } from './basic.js';

export type SetPlacement = 'statement' | 'derived' | 'subquery';

export function buildSetPlan(
  operation: SetOperation,
  operands: readonly QueryPlan[],
  subqueries: readonly SubqueryPlan[],
  context: PlanningContext,
  placement: SetPlacement,
): SetPlan {
  const { command } = context.statement;
  const feedsInsert = placement === 'statement' && (command === 'insert' || command === 'replace');
  const materialized = feedsInsert ? operands.length : materializedOperands(operation, placement);
  return assemble(operation, operands.map(asOperand), subqueries, materialized);
}

/** Only the UNION ALL operands after the last DISTINCT one can go straight to the reader. */
function materializedOperands({ operator, distinct, orderBy }: SetOperation, placement: SetPlacement): number {
  if (operator !== 'union' || orderBy.length > 0) return distinct.length;
  const deduplicated = distinct.lastIndexOf(true) + 1;
  return placement === 'derived' && deduplicated > 0 ? distinct.length : deduplicated;
}

/** An operation inside another always has a table of its own. */
const asOperand = (plan: QueryPlan): QueryPlan =>
  plan.kind === 'set' ? assemble(plan.operation, plan.operands, plan.subqueries, plan.operands.length) : plan;

function assemble(
  operation: SetOperation,
  operands: readonly QueryPlan[],
  subqueries: readonly SubqueryPlan[],
  materialized: number,
): SetPlan {
  const { operator, orderBy, limit } = operation;
  const estimates = operands.map((operand) => operand.root.estimate);
  const fill = materialized > 0 ? fillEstimate(estimates.slice(0, materialized), operator) : undefined;
  const scan = fill && temporaryScanEstimate(fill);
  const streams = estimates.slice(materialized);
  const estimate = streams.length === 0 ? scan : appendEstimate(scan ? [scan, ...streams] : streams);
  const combine: Combine = { kind: 'combine', operation, operands, materialized, fill, scan, estimate };

  let root: Operator = combine;
  if (orderBy.length > 0) {
    const wanted = limit && limit.count + limit.offset;
    const sort = { keys: orderBy, limit: wanted, distinct: false, rowIds: false };
    root = { kind: 'sort', input: root, ...sort, estimate: sortEstimate(estimate, wanted) };
  }
  if (limit) root = limited(root, limit.count, limit.offset);
  const counted = operator === 'union' ? operands : operands.slice(0, 1);
  const rows = counted.reduce((sum, operand) => sum + operand.rows, 0);
  return { kind: 'set', operation, operands, subqueries, root, combine, rows };
}
