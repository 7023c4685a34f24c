// Index union: merge branches that each deliver rows in reference order, so that no sort is needed.
import type { Intersection, RangeScan, Union } from '../../plan/access.js';
import type { TraceObject } from '../../trace/trace.js';
import { rangeReadCost, sweepCost } from '../cost/table-costs.js';
import { chooseIntersection } from './intersection.js';
import type { CostedScan } from './range-scan.js';
import { sourceOf, type Search } from './search.js';
import { summarize } from './summary.js';

/** One disjunct of a merge: its cheapest scan, and all its scans that could be intersected instead. */
export interface MergeBranch {
  readonly best: CostedScan;
  readonly rowidOrdered: readonly CostedScan[];
}

export function chooseUnion(
  search: Search,
  candidates: readonly MergeBranch[],
  threshold: number,
  trace: TraceObject | undefined,
): Union | undefined {
  const { profile, tableRows } = search;
  const { row_evaluate_cost, key_compare_cost } = profile.settings;
  const entries = trace?.list('analyzing_roworder_scans');
  const branches: (RangeScan | Intersection)[] = [];
  for (const { best, rowidOrdered } of candidates) {
    const { index, rows } = best.access;
    const toBeat = best.rowidOrdered ? rangeReadCost(profile, index, 1, rows) + row_evaluate_cost * rows : threshold;
    const intersection = chooseIntersection(search, rowidOrdered, toBeat, entries?.item(summarize(best.access)));
    if (!intersection && !best.rowidOrdered) return undefined;
    branches.push(intersection ?? best.access);
  }

  const inAll = branches.reduce((fraction, branch) => fraction * (branch.rows / tableRows), 1);
  const inAny = branches.reduce((sum, branch) => sum + Math.trunc(branch.rows), 0);
  const rows = Math.max(1, inAny - Math.trunc(inAll * tableRows));
  const reading = branches.reduce((sum, branch) => sum + branch.cost, 0);
  const cost =
    sweepCost(profile, rows, search.isOnlyTable) + reading + key_compare_cost * rows * Math.log2(branches.length);
  const chosen = cost < threshold;
  trace?.set({ index_roworder_union_cost: cost, members: branches.length, chosen: chosen || undefined });
  return chosen ? { kind: 'union', branches, rows, cost, source: sourceOf(branches) } : undefined;
}
