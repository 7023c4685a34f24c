// Loose scan ("Using index for group-by"): jump from group to group, reading one or two entries of each.
import type { Index, KeyPart } from '../../catalog/catalog.js';
import type { ColumnRef } from '../../expressions/expression.js';
import type { LooseScan } from '../../plan/access.js';
import { keyRangesOf, onePartRanges, pointValues } from '../../ranges/enumerate.js';
import { fixedParts, isAllPoints, isScannable, setOnPart, type PartSet } from '../../ranges/intervals.js';
import { partName, printIntervals } from '../../ranges/print.js';
import type { Ranges } from '../../ranges/restriction.js';
import type { TraceFields, TraceObject } from '../../trace/trace.js';
import { roundHalfEven } from '../../values/double.js';
import { entriesPerPage, indexPageCost } from '../cost/table-costs.js';
import type { TableProfile } from './contract.js';
import { groupedQueryOf, mentions, testsOnlyByRanges, type Extreme, type GroupedQuery } from './loose-scan-query.js';
import { costRangeScan } from './range-scan.js';
import { leastTrusted, type Search } from './search.js';
import type { Proposal } from './summary.js';

/** How the query lies over an index's parts: the group's, then the infix, then the MIN or MAX column. */
interface Layout {
  readonly index: Index;
  readonly set: PartSet | undefined;
  readonly groupParts: number;
  readonly infix: readonly PartSet[];
  readonly extremeSet: PartSet | undefined;
}

/** Why an index cannot serve. MySQL's trace gives no cause for one of the reasons. */
type Cause = string | undefined;

const positionOf = (parts: readonly KeyPart[], column: ColumnRef): number =>
  parts.findIndex((part) => part.column.ordinal === column.ordinal && part.prefix === undefined);

/** Stricter than covering: a unique index is not extended, and a virtual column needs the columns it is computed from. */
function holdsAllRead(profile: TableProfile, index: Index): boolean {
  const holds = (ordinal: number): boolean => {
    const { generated } = profile.table.columns[ordinal];
    if (generated?.stored === false && mentions(generated.expr, (base) => !holds(base.ordinal))) return false;
    return profile.partsOf(index).some((part) => part.column.ordinal === ordinal);
  };
  return profile.covering.has(index.number) && profile.readColumns.every(holds);
}

function groupPartsOf({ profile, request }: Search, query: GroupedQuery, parts: readonly KeyPart[]): number | Cause {
  const positionIn = (column: ColumnRef): number =>
    column.relation === profile.relation ? positionOf(parts, column) : -1;
  if (query.groupBy.some((column, at) => positionIn(column) !== at)) return 'group_attribute_not_prefix_in_index';
  const positions = new Set([...query.groupBy, ...query.distinct].map(positionIn));
  const last = Math.max(...positions);
  const isSelectList = query.distinct.length > 0 && !query.hasDistinctAggregate;
  if (positions.has(-1) || (isSelectList && last >= request.block.select.length)) {
    return 'select_attribute_not_prefix_in_index';
  }
  return last < positions.size ? positions.size : undefined;
}

/** The point sets from part `from` on. With `required` they must reach `to`; otherwise they may stop short. */
function infixOf(set: PartSet | undefined, from: number, to: number, required: boolean): PartSet[] | undefined {
  const infix: PartSet[] = [];
  for (let part = from; part < to; part++) {
    const found = setOnPart(set, part);
    if (found === 'varies') return undefined;
    if (!found || found.runTime === 'all') return required ? undefined : infix;
    if (!isAllPoints(found)) return undefined;
    infix.push(found);
  }
  return infix;
}

function layoutOf(search: Search, query: GroupedQuery, slot: number, ranges: Ranges | undefined): Layout | Cause {
  const { profile, request } = search;
  const index = search.indexes[slot];
  const parts = profile.partsOf(index);
  const set = ranges?.sets[slot];
  const groupParts = groupPartsOf(search, query, parts);
  if (typeof groupParts !== 'number') return groupParts;
  const { extreme } = query;
  const infixEnd = extreme ? positionOf(parts, extreme.column) : parts.length;
  if (extreme && infixEnd < groupParts) return 'aggregate_column_not_suffix_in_idx';
  if (query.hasDistinctAggregate && index === profile.table.primaryKey) return 'primary_key_is_clustered';

  const infix = infixOf(set, groupParts, infixEnd, extreme !== undefined);
  if (!infix) return ranges ? 'non_equality_gap_attribute' : 'no_nongroup_keypart_predicate';
  const later = parts.slice(groupParts + infix.length + (extreme ? 1 : 0)).map((part) => part.column.ordinal);
  const { where } = request.block;
  if (!ranges && !extreme) {
    const isLater = (column: ColumnRef): boolean =>
      column.relation === profile.relation && later.includes(column.ordinal);
    if (where && mentions(where, isLater)) return 'keypart_reference_from_where_clause';
  } else if (later.some((ordinal) => profile.readColumns.includes(ordinal))) return 'keypart_after_infix_in_query';

  const extremeSet = extreme && setOnPart(set, infixEnd);
  if (extremeSet === 'varies' || extremeSet?.runTime === 'all') return 'minmax_keypart_in_disjunctive_query';
  return { index, set, groupParts, infix, extremeSet };
}

/** `inRanges` is the number of rows in the index's ranges, if it has any. */
function estimate(
  { profile, tableRows }: Search,
  { extreme, groupBy }: GroupedQuery,
  { index, set, groupParts, infix }: Layout,
  inRanges: number | undefined,
): { rows: number; cost: number } {
  const { statistics, settings } = profile;
  const perPage = entriesPerPage(profile, index);
  const pages = Math.floor(tableRows / perPage) + 1;
  const perGroup = statistics.rowsPerKey(index, groupParts);
  let groups = Math.floor(Math.fround(Math.fround(tableRows) / perGroup)) + 1;
  if (set && groupBy.length > 0 && fixedParts(set) >= groupParts) groups = 1;
  else if (inRanges !== undefined) groups = Math.max(1, roundHalfEven(groups * (inRanges / tableRows)));

  const combinations = infix.reduce((product, each) => product * each.intervals.length, 1);
  let reads = perGroup <= perPage ? pages : groups + Number(extreme?.min === true && extreme.max);
  if (infix.length > 0) {
    const perSubgroup = statistics.rowsPerKey(index, groupParts + infix.length) * combinations;
    const straddling = perSubgroup >= perPage ? 1 : Math.min(1, ((pages / groups) * (perSubgroup - 1)) / perGroup);
    reads = Math.min(groups * (1 + straddling), pages);
  }
  const rows = groups * combinations;
  const descent = settings.key_compare_cost * Math.ceil(Math.log(tableRows) / Math.log(perPage));
  return { rows, cost: indexPageCost(profile, index, reads) + rows * (descent + settings.row_evaluate_cost) };
}

/** Whether finding the extreme takes a search on its own part, which then counts in `key_len`. */
function searchesExtreme({ min, max, column }: Extreme, set: PartSet | undefined): boolean {
  if (!set) return min && column.relation.columns[column.ordinal].nullable;
  return (
    (min && set.intervals[set.intervals.length - 1].low !== undefined) || (max && set.intervals[0].high !== undefined)
  );
}

function costLooseScan(search: Search, query: GroupedQuery, layout: Layout, trace: TraceObject | undefined): LooseScan {
  const { index, set, groupParts, infix, extremeSet } = layout;
  const { extreme } = query;
  const parts = search.profile.partsOf(index);
  const scan = set && isScannable(set) ? costRangeScan(search, index, set, 'whole') : undefined;
  if (set)
    trace?.set({ index_dives_for_eq_ranges: !search.latestByStatistics, ranges: printIntervals(index, set, true) });
  const { rows, cost } = estimate(search, query, layout, scan?.access.rows);
  trace?.set({ rows, cost });
  const extremePart = parts[groupParts + infix.length];
  return {
    kind: 'loose-scan',
    index,
    parts: groupParts + infix.length + Number(extreme !== undefined && searchesExtreme(extreme, extremeSet)),
    groupParts,
    ranges: scan ? keyRangesOf(scan.set, parts.slice(0, groupParts)) : [],
    infix: infix.map((each) => pointValues(each, parts[each.part])),
    extreme: extreme && {
      column: extremePart.column,
      min: extreme.min,
      max: extreme.max,
      ranges: extremeSet ? onePartRanges(extremeSet, extremePart) : [],
    },
    scanning: false,
    rows,
    cost,
    source: leastTrusted(scan?.access.source ?? 'statistics', search.profile.statistics.rowsSource),
  };
}

function describe({ index, extreme, parts, rows, cost }: LooseScan, query: GroupedQuery, set?: PartSet): TraceFields {
  return {
    type: 'index_group',
    index: index.name,
    group_attribute: extreme?.column.name ?? null,
    min_aggregate: extreme?.min ?? false,
    max_aggregate: extreme?.max ?? false,
    distinct_aggregate: query.hasDistinctAggregate,
    rows,
    cost,
    key_parts_used_for_access: index.extendedParts.slice(0, parts).map(partName),
    ranges: set ? printIntervals(index, set, true) : [],
  };
}

/** The cheapest loose scan, whether or not it beats `threshold`. */
export function proposeLooseScan(
  search: Search,
  ranges: Ranges | undefined,
  threshold: number,
  trace: TraceObject | undefined,
): Proposal | undefined {
  const { profile, request } = search;
  const query = groupedQueryOf(request, ranges, trace);
  if (!query) return undefined;
  const entries = trace?.list('potential_group_range_indexes');
  let best: { access: LooseScan; set: PartSet | undefined } | undefined;
  for (const [slot, index] of search.indexes.entries()) {
    const entry = entries?.item({ index: index.name });
    const covers = holdsAllRead(profile, index);
    if (covers) entry?.set({ covering: true });
    const layout = covers ? layoutOf(search, query, slot, ranges) : 'not_covering';
    if (typeof layout === 'string') entry?.set({ usable: false, cause: layout });
    if (typeof layout !== 'object') continue;
    const access = costLooseScan(search, query, layout, entry);
    if (!best || access.cost < best.access.cost) best = { access, set: layout.set };
  }
  if (!best) return undefined;
  const { where } = request.block;
  if (where && query.extreme && !testsOnlyByRanges(request, where, query.extreme.column)) {
    trace?.set({ usable: false, cause: 'unsupported_predicate_on_agg_attribute' });
    return undefined;
  }

  // Stepping through the index costs no more than scanning it, and spares the aggregate its own duplicate removal.
  const scanning = query.hasDistinctAggregate && best.access.cost > threshold;
  if (scanning) trace?.set({ index_scan: true });
  const access = scanning ? { ...best.access, scanning, cost: 0 } : best.access;
  const { set } = best;
  return { access, describe: () => describe(access, query, set) };
}
