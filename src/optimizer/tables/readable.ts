import type { QueryPlan } from '../../plan/plan.js';
import { blockPlansOf } from '../../plan/walk.js';
import { tablesOf } from '../../query/walk.js';
import type { PlanningContext } from '../context.js';

/** Whether a plan can be run now: with a dataset any can, without one only those that name no stored table. */
export function isReadable({ hasDataset }: PlanningContext, plan: QueryPlan): boolean {
  if (hasDataset) return true;
  return blockPlansOf(plan).every(({ block }) => tablesOf(block.from).every(({ source }) => source.kind !== 'base'));
}
