// Skip scan: for each distinct value of an index's unrestricted leading parts, scan a range on the part after them.
import type { Index } from '../../catalog/catalog.js';
import type { SkipScan } from '../../plan/access.js';
import { onePartRanges, pointValues } from '../../ranges/enumerate.js';
import { isAllPoints, setOnPart, type PartSet } from '../../ranges/intervals.js';
import { partName, printIntervals, printOnePart } from '../../ranges/print.js';
import type { Ranges } from '../../ranges/restriction.js';
import type { TraceFields, TraceObject } from '../../trace/trace.js';
import { indexOnlyCost } from '../cost/table-costs.js';
import type { RangeRequest } from './contract.js';
import { blockAggregates, isDistinctAggregate } from './grouping.js';
import { hintAllows } from './hints.js';
import { costRangeScan } from './range-scan.js';
import { leastTrusted, type Search } from './search.js';
import { isPlainChange } from './statement-form.js';
import type { Proposal } from './summary.js';

interface Layout {
  readonly index: Index;
  /** The points of the leading parts, if any are restricted. */
  readonly prefix: readonly PartSet[];
  /** One interval, on a part after some unrestricted ones. */
  readonly ranged: PartSet;
}

function blockObstacle(request: RangeRequest, ranges: Ranges | undefined): string | undefined {
  const { block } = request;
  if (isPlainChange(request)) return 'no_join';
  if (block.relations.length > 1) return 'not_single_table';
  if (request.order === 'descending') return 'cannot_do_reverse_ordering';
  if (block.groupBy.length > 0) return 'has_group_by';
  if (!ranges) return 'disjuntive_predicate_present';
  if (block.distinct) return 'has_select_distinct';
  return blockAggregates(block).some(isDistinctAggregate) ? 'has_aggregate_distinct' : undefined;
}

/** Gives the trace's cause if the index cannot serve. */
function layoutOf({ profile }: Search, index: Index, set: PartSet | undefined): Layout | string {
  if (!hintAllows(profile.hints.skipScan, index)) return 'skip_scan_hint';
  if (!profile.covering.has(index.number)) return 'query_references_nonkey_column';
  if (!set) return 'disjuntive_predicate_present';
  const prefix: PartSet[] = [];
  let ranged: PartSet | undefined;
  for (let part = 0; part < profile.partsOf(index).length; part++) {
    const found = setOnPart(set, part);
    if (found === 'varies') return 'keypart_in_disjunctive_query';
    if (found?.runTime === 'all') return 'not_a_key_range';
    if (!found || ranged) continue;
    if (part === prefix.length) {
      if (!isAllPoints(found)) return 'prefix_not_const_equality';
      prefix.push(found);
    } else if (found.intervals.length > 1) return 'range_predicate_too_complex';
    else ranged = found;
  }
  return ranged ? { index, prefix, ranged } : 'no_range_predicate';
}

function costSkipScan(search: Search, { index, prefix, ranged }: Layout, trace: TraceObject | undefined): SkipScan {
  const { profile, request, tableRows } = search;
  const { statistics, settings } = profile;
  const parts = profile.partsOf(index);
  const inPrefix = prefix.length > 0 ? costRangeScan(search, index, prefix[0], 'branch').access : undefined;
  const scanned = Math.fround(inPrefix?.rows ?? tableRows);
  const perGroup = statistics.rowsPerKey(index, ranged.part);
  const groups = Math.floor(Math.fround(scanned / perGroup)) + 1;
  const perValue = statistics.rowsPerKey(index, ranged.part + 1);
  const valuesInGroup = Math.max(1, Math.floor(Math.floor(perGroup) / Math.floor(perValue)));
  const kept = request.columnFilter(parts[ranged.part].column.ordinal, valuesInGroup);
  const rows = Math.max(1, Math.floor(Math.fround(scanned * kept)));
  const descent = settings.key_compare_cost * Math.ceil(Math.log2(tableRows));
  const perRow = settings.row_evaluate_cost + settings.key_compare_cost;
  const cost = indexOnlyCost(profile, index, rows) + 2 * groups * descent + perRow * rows;
  trace?.set({ tree_travel_cost: descent, num_groups: groups, rows, cost });
  return {
    kind: 'skip-scan',
    index,
    parts: ranged.part + 1,
    prefix: prefix.map((set) => pointValues(set, parts[set.part])),
    range: onePartRanges(ranged, parts[ranged.part])[0],
    rows,
    cost,
    source: leastTrusted(inPrefix?.source ?? 'statistics', statistics.rowsSource),
  };
}

const describe = ({ index, prefix, ranged }: Layout): TraceFields => ({
  type: 'skip_scan',
  index: index.name,
  key_parts_used_for_access: index.extendedParts.slice(0, ranged.part + 1).map(partName),
  'prefix ranges': prefix.length > 0 ? printIntervals(index, prefix[0], true) : undefined,
  range: printOnePart(index, ranged),
});

/** The cheapest skip scan, however costly. */
export function proposeSkipScan(
  search: Search,
  ranges: Ranges | undefined,
  trace: TraceObject | undefined,
): Proposal | undefined {
  const cause = blockObstacle(search.request, ranges);
  if (cause) return void trace?.set({ chosen: false, cause });
  const entries = trace?.list('potential_skip_scan_indexes');
  let best: Proposal | undefined;
  for (let slot = 0; slot < search.indexes.length; slot++) {
    const index = search.indexes[slot];
    const entry = entries?.item({ index: index.name });
    const layout = layoutOf(search, index, ranges?.sets[slot]);
    if (typeof layout === 'string') {
      entry?.set({ usable: false, cause: layout });
      continue;
    }
    const access = costSkipScan(search, layout, entry);
    search.possible = search.possible.with(index.number);
    if (!best || access.cost < best.access.cost) best = { access, describe: () => describe(layout) };
  }
  return best;
}
