import { type Plan, type TracedPlan, tracePlan } from '../api/client.js';
import type { Call } from '../api/http.js';
import { type BlockDecisions, readDecisions } from './decisions.js';
import { withJoinOrder } from './join-hint.js';

export interface Reasoning {
  readonly blocks: readonly BlockDecisions[];
  /** How much of the search they rest on. */
  readonly extent: 'whole' | 'chosen order' | 'cut';
}

const TRACE_BYTES = 4_000_000;

const accessesOf = ({ explain }: Pick<Plan, 'explain'>): string =>
  JSON.stringify(explain.traditional?.map(({ table, type, key }) => [table, type, key]));

/** A large join's search outgrows any trace before its winner appears. Then the winning order is traced alone. */
export async function reasoningOf(call: Call, plan: Plan): Promise<Reasoning> {
  const {
    query,
    explain: { traditional = [] },
  } = plan;
  const settings = { optimizer_trace_max_mem_size: TRACE_BYTES, ...query.settings };
  const read = ({ trace }: TracedPlan, extent: Reasoning['extent']) => ({
    blocks: readDecisions(trace, traditional),
    extent,
  });

  const searched = await tracePlan(call, { ...query, settings });
  if (!searched.trace.truncated) return read(searched, 'whole');
  const sql = withJoinOrder(query.sql, traditional);
  const ordered = sql === undefined ? undefined : await tracePlan(call, { ...query, settings, sql });
  const isFaithful = ordered && !ordered.trace.truncated && accessesOf(ordered) === accessesOf(plan);
  return isFaithful ? read(ordered, 'chosen order') : read(searched, 'cut');
}
