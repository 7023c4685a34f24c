import type { BlockPlan, QueryPlan } from '../../plan/plan.js';
import { blockPlansOf } from '../../plan/walk.js';
import { tablesOf } from '../../query/walk.js';
import type { PlanningContext } from '../context.js';

/** Whether a plan can be run now: with a dataset any can, without one only those that read no stored table. */
export function isReadable({ hasDataset }: PlanningContext, plan: QueryPlan): boolean {
  return hasDataset || blockPlansOf(plan).every(readsNoStoredTable);
}

const readsNoStoredTable = ({ block, message }: BlockPlan): boolean =>
  message === 'Impossible WHERE' ||
  message === 'Impossible HAVING' ||
  message === 'Zero limit' ||
  tablesOf(block.from).every(({ source }) => source.kind !== 'base');
