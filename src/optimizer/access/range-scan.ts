// Scanning the ranges of one index.
import type { Index } from '../../catalog/catalog.js';
import type { RangeScan } from '../../plan/access.js';
import { keyRangeOf, pathsOf, type Path } from '../../ranges/enumerate.js';
import { isScannable, type PartSet } from '../../ranges/intervals.js';
import { printIntervals } from '../../ranges/print.js';
import type { IndexSets } from '../../ranges/restriction.js';
import type { RowEstimate } from '../../statistics/statistics.js';
import type { TraceFields, TraceList } from '../../trace/trace.js';
import { RANGE_SETUP_COST } from '../cost/constants.js';
import { indexOnlyCost, rangeReadCost } from '../cost/table-costs.js';
import type { TableProfile } from './contract.js';
import { allowsMerge } from './hints.js';
import { costWithMultiRangeRead } from './multi-range-read.js';
import { hasManyPoints, rowsInRanges, skipsDives, type Diving } from './range-rows.js';
import type { Search } from './search.js';

export interface CostedScan {
  readonly access: RangeScan;
  readonly set: PartSet;
  readonly diving: Diving;
  /** It delivers rows in the order of their references, as intersections and unions need. */
  readonly rowidOrdered: boolean;
}

/** A `branch` of an index merge reads only its index. Only a `whole` scan leaves an estimate for join planning. */
export type ScanRole = 'whole' | 'branch' | 'rowid-ordered branch';

export const hasDescendingPart = (index: Index): boolean => index.parts.some((part) => part.descending);

function isRowidOrdered({ table }: TableProfile, index: Index, paths: readonly Path[]): boolean {
  if (index === table.primaryKey) return !hasDescendingPart(index);
  if (paths.length > 1) return false;
  const { parts } = index;
  if (
    parts.some(
      ({ prefix, descending, column }) => prefix !== undefined || descending || column.generated?.stored === false,
    )
  ) {
    return false;
  }
  const used = paths[0].points.length + 1;
  if (used > parts.length) return true;
  const keyParts = table.primaryKey?.parts ?? [];
  return (
    paths[0].allPoints &&
    parts.slice(used).every((part, at) => part.column === keyParts[at]?.column && keyParts[at].prefix === undefined)
  );
}

function recordEstimate(
  search: Search,
  { index, rows, cost, source }: RangeScan,
  paths: readonly Path[],
  isWhole: boolean,
): void {
  const { estimates } = search;
  const earlier = estimates[index.number];
  search.latestRows[index.number] = rows;
  search.possible = search.possible.with(index.number);
  if (isWhole) {
    const parts = paths.reduce((most, path) => Math.max(most, path.points.length + 1), 0);
    estimates[index.number] = { rows, parts, ranges: paths.length, source, cost };
    search.lowerMatchingRows(rows);
  } else if (earlier) estimates[index.number] = { ...earlier, rows, source };
}

/** `set` must be scannable. */
export function costRangeScan(search: Search, index: Index, set: PartSet, role: ScanRole): CostedScan {
  const { profile, request } = search;
  const parts = profile.partsOf(index);
  const paths = pathsOf(set, parts);
  const ranges = paths.map((path) => keyRangeOf(path, parts));
  search.latestByStatistics = hasManyPoints(search, paths);
  const diving = skipsDives(search, index, set) ? 'skipped' : search.latestByStatistics ? 'statistics' : 'dives';
  const pinned = profile.statistics.pinned(index, () => printIntervals(index, set));
  const { rows, source }: RowEstimate =
    pinned === undefined ? rowsInRanges(search, index, paths, ranges, diving) : { rows: pinned, source: 'pinned' };

  const indexOnly = index !== profile.table.primaryKey && (role !== 'whole' || profile.covering.has(index.number));
  const read = indexOnly ? indexOnlyCost(profile, index, rows) : rangeReadCost(profile, index, ranges.length, rows);
  const plainCost = read + (profile.settings.row_evaluate_cost * rows + RANGE_SETUP_COST);
  const maySweep = !indexOnly && !request.order && request.command === 'select';
  const sweptCost = maySweep ? costWithMultiRangeRead(profile, index, rows, plainCost) : undefined;
  const access: RangeScan = {
    kind: 'range',
    index,
    ranges,
    parts: ranges.reduce((most, { start, end }) => Math.max(most, start.length, end.length), 0),
    backward: false,
    multiRangeRead: sweptCost !== undefined,
    rows,
    cost: sweptCost ?? plainCost,
    source,
  };
  recordEstimate(search, access, paths, role === 'whole');
  return { access, set, diving, rowidOrdered: isRowidOrdered(profile, index, paths) };
}

function describeScan(
  { profile }: Search,
  { access, set, diving, rowidOrdered }: CostedScan,
  role: ScanRole,
): TraceFields {
  const { index } = access;
  const { statistics } = profile;
  const skipped = diving === 'skipped';
  return {
    ranges: printIntervals(index, set, true),
    index_dives_for_range_access: skipped ? 'skipped_due_to_force_index' : undefined,
    index_dives_for_eq_ranges: skipped ? undefined : diving === 'dives',
    rowid_ordered: rowidOrdered,
    using_mrr: access.multiRangeRead,
    index_only: role !== 'whole' || profile.covering.has(index.number),
    in_memory: statistics.cachedIsMeasured ? statistics.cached(index) : -1,
    rows: skipped ? 'not applicable' : access.rows,
    cost: skipped ? 'not applicable' : access.cost,
  };
}

export interface ScanChoice {
  /** Absent if none beats the threshold. */
  readonly best: CostedScan | undefined;
  readonly rowidOrdered: readonly CostedScan[];
}

/** Costs every index that has ranges. The earliest wins ties. */
export function chooseRangeScan(
  search: Search,
  sets: IndexSets,
  role: ScanRole,
  threshold: number,
  trace: TraceList | undefined,
): ScanChoice {
  let best: CostedScan | undefined;
  const rowidOrdered: CostedScan[] = [];
  for (let slot = 0; slot < sets.length; slot++) {
    const set = sets[slot];
    if (!set) continue;
    const index = search.indexes[slot];
    const entry = trace?.item({ index: index.name });
    if (set.runTime) search.runTime = search.runTime.with(index.number);
    if (!isScannable(set)) {
      entry?.set({
        chosen: false,
        cause: set.runTime === 'all' ? 'depends_on_unread_values' : 'no_valid_range_for_this_index',
      });
      continue;
    }
    const scan = costRangeScan(search, index, set, role);
    const mergeable = allowsMerge(search.profile, index);
    entry?.set(describeScan(search, scan, role));
    if (scan.rowidOrdered && mergeable) rowidOrdered.push(scan);
    let cause: string | undefined;
    if (role !== 'whole' && !mergeable) cause = 'index_merge_hint';
    else if (role === 'rowid-ordered branch' && !scan.rowidOrdered) cause = 'not_rowid_ordered';
    else if (scan.access.cost < (best?.access.cost ?? threshold)) best = scan;
    else cause = 'cost';
    entry?.set({ chosen: cause === undefined, cause });
  }
  return { best, rowidOrdered };
}
