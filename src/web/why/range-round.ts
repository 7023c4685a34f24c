// The first round: the cheapest way to read a table through its own conditions, before any join order is known.
import type { TraceFields } from '../../trace/trace.js';
import type { Candidate } from './alternative.js';
import { fieldsOf, itemsOf, numberOf, textOf, textsOf } from './trace-fields.js';

/** By the `type` of a range access plan. */
const METHODS = new Map([
  ['range_scan', 'Range scan'],
  ['skip_scan', 'Skip scan'],
  ['index_group', 'Loose index scan'],
  ['index_merge', 'Index merge'],
  ['index_roworder_union', 'Index merge'],
  ['index_roworder_intersect', 'Index intersection'],
]);

const methodOf = (plan: TraceFields | undefined): string | undefined => METHODS.get(textOf(plan?.type) ?? '');

function candidate(method: string, fields: TraceFields): Candidate {
  return {
    method,
    index: textOf(fields.index),
    ranges: textsOf(fields.ranges ?? fields.range),
    rows: numberOf(fields.rows),
    cost: numberOf(fields.cost),
    won: false,
    cause: textOf(fields.cause),
  };
}

/** The range access that came out of the analysis, if any beat a scan. */
export function chosenRange(analysis: TraceFields | undefined): Candidate | undefined {
  const summary = fieldsOf(analysis?.chosen_range_access_summary);
  const plan = fieldsOf(summary?.range_access_plan);
  if (!summary || !plan) return undefined;
  const figures = { rows: summary.rows_for_plan, cost: summary.cost_for_plan };
  const merged = itemsOf(plan.index_merge_of ?? plan.union_of ?? plan.intersect_of);
  const index = plan.index ?? merged.flatMap((part) => textOf(part.index) ?? []).join(', ');
  return { ...candidate(methodOf(plan) ?? 'Range scan', { ...plan, ...figures, index }), won: true };
}

export function rangeCandidates(analysis: TraceFields): Candidate[] {
  const alternatives = fieldsOf(analysis.analyzing_range_alternatives);
  const one = (method: string, key: string) => itemsOf([analysis[key] ?? null]).map((it) => candidate(method, it));
  const scans = [
    ...one('Full table scan', 'table_scan').map((scan) => ({ ...scan, won: true })),
    ...one('Covering index scan', 'best_covering_index_scan').map((scan) => ({ ...scan, won: !scan.cause })),
  ];
  const ranges = [
    ...one('Loose index scan', 'best_group_range_summary'),
    ...one('Skip scan', 'best_skip_scan_summary'),
    ...itemsOf(alternatives?.range_scan_alternatives).map((fields) => candidate('Range scan', fields)),
  ];
  const winner = chosenRange(analysis);
  const merges = winner?.method === 'Index merge' ? [] : rejectedMerges(analysis);
  const others = ranges.filter(({ method, index }) => method !== winner?.method || index !== winner.index);
  return [...scans, ...others, ...merges, ...(winner ? [winner] : [])];
}

function rejectedMerges(analysis: TraceFields): Candidate[] {
  return itemsOf(analysis.analyzing_index_merge_union).map((merge) => {
    const isComplete = itemsOf(merge.indexes_to_merge).every((branch) => branch.index_to_merge !== undefined);
    const cost = merge.total_cost ?? merge.index_roworder_union_cost;
    return candidate('Index merge', isComplete ? { cost } : { cause: 'incomplete_merge' });
  });
}

/** The indexes that no condition on the table refers to. */
export const unusableIndexes = (analysis: TraceFields | undefined): string[] =>
  itemsOf(analysis?.potential_range_indexes).flatMap(({ usable, index }) => (usable ? [] : (textOf(index) ?? [])));
