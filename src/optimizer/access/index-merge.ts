// An OR across indexes: picks an index for each branch, then a union or a sort-union of them.
import type { SortUnion, Union } from '../../plan/access.js';
import type { IndexSets } from '../../ranges/restriction.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import { forcesMerge } from './hints.js';
import { chooseRangeScan, hasDescendingPart } from './range-scan.js';
import type { Search } from './search.js';
import { chooseSortUnion, type BranchTotals } from './sort-union.js';
import { isOneTableDelete } from './statement-form.js';
import { chooseUnion, type MergeBranch } from './union.js';

interface Picks extends BranchTotals {
  readonly branches: MergeBranch[];
  /** Those in the totals. MySQL overlooks branches on an index with a descending part. */
  readonly counted: MergeBranch[];
  complete: boolean;
}

function pickIndexes(
  search: Search,
  disjuncts: readonly IndexSets[],
  threshold: number,
  trace: TraceList | undefined,
): Picks {
  const picks: Picks = {
    branches: [],
    counted: [],
    complete: true,
    cost: 0,
    secondaryRows: 0,
    clusteredRows: undefined,
  };
  for (const sets of disjuncts) {
    const entry = trace?.item();
    const { best, rowidOrdered } = chooseRangeScan(
      search,
      sets,
      'branch',
      threshold,
      entry?.list('range_scan_alternatives'),
    );
    if (!best || !picks.complete) {
      picks.complete = false;
      entry?.set({ chosen: false, cause: 'cost' });
      continue;
    }
    const { index, rows, cost } = best.access;
    picks.branches.push({ best, rowidOrdered });
    if (hasDescendingPart(index)) {
      entry?.set({ chosen: false, cause: 'index has DESC key part' });
      continue;
    }
    picks.counted.push({ best, rowidOrdered });
    picks.cost += cost;
    if (index === search.profile.table.primaryKey) picks.clusteredRows = rows;
    else picks.secondaryRows += rows;
    entry?.set({ index_to_merge: index.name, cumulated_cost: picks.cost });
  }
  return picks;
}

function unionOfOrderedIndexes(
  search: Search,
  disjuncts: readonly IndexSets[],
  threshold: number,
  trace: TraceObject | undefined,
): Union | undefined {
  const entries = trace?.list('indexes_to_merge_in_rowid_order');
  const branches: MergeBranch[] = [];
  for (const sets of disjuncts) {
    const alternatives = entries?.item()?.list('range_scan_alternatives');
    const { best, rowidOrdered } = chooseRangeScan(search, sets, 'rowid-ordered branch', threshold, alternatives);
    if (!best) return undefined;
    branches.push({ best, rowidOrdered });
  }
  return chooseUnion(search, branches, threshold, trace);
}

/** Gives a plan only if it is cheaper than `threshold`, which is infinite under an INDEX_MERGE hint. */
export function chooseMerge(
  search: Search,
  disjuncts: readonly IndexSets[],
  threshold: number,
  trace: TraceObject | undefined,
): Union | SortUnion | undefined {
  const { profile, request } = search;
  const picks = pickIndexes(search, disjuncts, threshold, trace?.list('indexes_to_merge'));
  const { branches, counted } = picks;
  trace?.set({ cost_of_reading_ranges: picks.cost });
  const readsAll = picks.secondaryRows + (picks.clusteredRows ?? 0) >= search.tableRows && threshold < Number.MAX_VALUE;
  if (!picks.complete || picks.cost > threshold || readsAll) {
    trace?.set({ chosen: false, cause: 'cost' });
    return undefined;
  }

  const allowsUnion = profile.settings.optimizer_switch.index_merge_union || forcesMerge(profile);
  if (allowsUnion && counted.every(({ best }) => best.rowidOrdered)) {
    trace?.set({ use_roworder_union: true, cause: 'always_cheaper_than_not_roworder_retrieval' });
    return chooseUnion(search, branches, threshold, trace);
  }
  const scans = branches.map(({ best }) => best.access);
  const sortUnion = chooseSortUnion(search, scans, picks, threshold, trace);
  if (!allowsUnion || isOneTableDelete(request) || counted.some(({ rowidOrdered }) => rowidOrdered.length === 0)) {
    return sortUnion;
  }
  return unionOfOrderedIndexes(search, disjuncts, sortUnion?.cost ?? threshold, trace) ?? sortUnion;
}
