// Sort-union: collect the row references of all branches, remove duplicates by sorting, then fetch the rows.
import type { RangeScan, SortUnion } from '../../plan/access.js';
import type { TraceObject } from '../../trace/trace.js';
import { duplicateRemovalCost } from '../cost/merge-costs.js';
import { sweepCost } from '../cost/table-costs.js';
import { forcesMerge } from './hints.js';
import { sourceOf, type Search } from './search.js';

/** The sums over a merge's branches. */
export interface BranchTotals {
  cost: number;
  secondaryRows: number;
  /** Undefined if no branch reads the primary key. */
  clusteredRows: number | undefined;
}

export function chooseSortUnion(
  search: Search,
  branches: readonly RangeScan[],
  { cost: reading, secondaryRows, clusteredRows }: BranchTotals,
  threshold: number,
  trace: TraceObject | undefined,
): SortUnion | undefined {
  const { profile } = search;
  const { key_compare_cost, optimizer_switch } = profile.settings;
  // Rows that the primary key's branch will deliver are left out of the others.
  const mapping = clusteredRows === undefined ? undefined : key_compare_cost * secondaryRows;
  const sweep = sweepCost(profile, secondaryRows, search.isOnlyTable);
  const beforeSorting = reading + (mapping ?? 0) + sweep;
  trace?.set({ cost_of_mapping_rowid_in_non_clustered_pk_scan: mapping, cost_sort_rowid_and_read_disk: sweep });
  if (beforeSorting > threshold || !(optimizer_switch.index_merge_sort_union || forcesMerge(profile))) {
    trace?.set({ use_roworder_index_merge: true, cause: 'cost' });
    return undefined;
  }

  const sorting = duplicateRemovalCost(profile, secondaryRows);
  const cost = beforeSorting + sorting;
  trace?.set({ cost_duplicate_removal: sorting, total_cost: cost });
  if (cost >= threshold) return undefined;
  const rows = Math.min(search.tableRows, secondaryRows + (clusteredRows ?? 0));
  return { kind: 'sort-union', branches, rows, cost, source: sourceOf(branches) };
}
