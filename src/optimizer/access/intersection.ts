// Index intersection: read several indexes in row-reference order, and fetch only the rows that all of them hold.
import type { Index } from '../../catalog/catalog.js';
import type { Intersection, RangeScan } from '../../plan/access.js';
import { rangeBetween } from '../../ranges/enumerate.js';
import type { Bound, PartSet } from '../../ranges/intervals.js';
import type { TraceFields, TraceList, TraceObject } from '../../trace/trace.js';
import { indexOnlyCost, sweepCost } from '../cost/table-costs.js';
import { forcesMerge } from './hints.js';
import type { CostedScan } from './range-scan.js';
import { sourceOf, type Search } from './search.js';

/** Some scans, intersected. */
interface Combination {
  readonly scans: readonly RangeScan[];
  /** The needed columns that none of the scans holds. */
  readonly missing: readonly number[];
  readonly rows: number;
  readonly scanCost: number;
  readonly sweepCost: number;
  readonly cost: number;
}

const holds = (index: Index, ordinal: number): boolean => index.parts.some((part) => part.column.ordinal === ordinal);

const isCovering = ({ scans, missing }: Combination): boolean => scans.length > 0 && missing.length === 0;

class IntersectionSearch {
  /** The columns used, less the primary key's, which every index has. */
  private readonly needed: readonly number[];
  private readonly forced: boolean;
  /** A hint that names indexes asks for all of them. */
  private readonly takesAll: boolean;

  constructor(private readonly search: Search) {
    const { readColumns, writtenColumns, table, hints } = search.profile;
    const { primaryKey } = table;
    const used = writtenColumns.length > 0 ? [...new Set([...readColumns, ...writtenColumns])] : readColumns;
    this.needed = used.filter((ordinal) => !primaryKey || !holds(primaryKey, ordinal));
    this.forced = forcesMerge(search.profile);
    this.takesAll = this.forced && hints.indexMerge?.named === true;
  }

  run(scans: readonly CostedScan[], threshold: number, trace: TraceObject | undefined): Intersection | undefined {
    const clustered = scans.find(({ access }) => access.index === this.search.profile.table.primaryKey);
    const secondary = this.inOrder(scans.filter((scan) => scan !== clustered));
    const best = this.cheapestPrefix(secondary, trace?.list('intersecting_indexes'));
    if (!best) {
      trace?.set({ chosen: false, cause: 'does_not_increase_selectivity' });
      return undefined;
    }
    const filtered = this.withClusteredFilter(best, clustered, trace?.object('clustered_pk'));
    if ((best.cost >= threshold && !this.forced) || (!filtered && best.scans.length < 2)) {
      trace?.set({ chosen: false, cause: best.cost < threshold ? 'too_few_indexes_to_merge' : 'cost' });
      return undefined;
    }
    const { cost, rows: matching } = filtered ?? best;
    const rows = Math.max(1, matching);
    const covering = isCovering(best);
    this.search.lowerMatchingRows(rows);
    trace?.set({ rows, cost, covering, chosen: true });
    const clusteredFilter = filtered && clustered?.access;
    const source = sourceOf(best.scans.concat(clusteredFilter ?? []));
    return { kind: 'intersection', scans: best.scans, clusteredFilter, covering, rows, cost, source };
  }

  private rowsOf({ access }: CostedScan): number {
    return this.search.latestRows[access.index.number];
  }

  /** Scans that hold more of the missing columns go first, then those with fewer rows. */
  private inOrder(scans: CostedScan[]): CostedScan[] {
    let missing = this.needed;
    const gain = ({ access }: CostedScan): number => missing.filter((ordinal) => holds(access.index, ordinal)).length;
    for (let place = 0; place < scans.length - 1 && missing.length > 0; place++) {
      let best = place;
      for (let at = place + 1; at < scans.length; at++) {
        const lead = gain(scans[at]) - gain(scans[best]) || this.rowsOf(scans[best]) - this.rowsOf(scans[at]);
        if (gain(scans[at]) > 0 && lead > 0) best = at;
      }
      [scans[place], scans[best]] = [scans[best], scans[place]];
      missing = missing.filter((ordinal) => !holds(scans[place].access.index, ordinal));
    }
    return scans;
  }

  private cheapestPrefix(scans: readonly CostedScan[], trace: TraceList | undefined): Combination | undefined {
    let current: Combination = {
      scans: [],
      missing: this.needed,
      rows: this.search.tableRows,
      scanCost: 0,
      sweepCost: 0,
      cost: 0,
    };
    let best: Combination | undefined;
    for (const scan of scans) {
      if (isCovering(current) && !this.takesAll) break;
      const { index } = scan.access;
      const entry = trace?.item({ index: index.name });
      const selectivity = this.selectivity(scan, current.missing);
      if (selectivity === 1 && !this.takesAll) {
        entry?.set({ cumulated_total_cost: current.cost, usable: false, cause: 'does_not_reduce_cost_of_intersect' });
        continue;
      }
      const rows = this.rowsOf(scan);
      const scanCost = indexOnlyCost(this.search.profile, index, rows);
      const missing = current.missing.filter((ordinal) => !holds(index, ordinal));
      current = this.extended(
        { ...current, scans: [...current.scans, { ...scan.access, rows, cost: scanCost }], missing },
        selectivity,
        scanCost,
      );
      const chosen = !best || current.cost < best.cost || this.takesAll || (this.forced && best.scans.length < 2);
      if (chosen) best = current;
      entry?.set({
        ...costFields(current, scanCost),
        cumulated_total_cost: current.cost,
        usable: true,
        matching_rows_now: current.rows,
        isect_covering_with_this_index: isCovering(current),
        chosen,
        cause: chosen ? undefined : 'does_not_reduce_cost',
      });
    }
    return best;
  }

  /** The primary key's ranges need no scan: each row reference can be tested against them. */
  private withClusteredFilter(
    best: Combination,
    clustered: CostedScan | undefined,
    trace: TraceObject | undefined,
  ): Combination | undefined {
    if (!clustered || isCovering(best)) {
      trace?.set({
        clustered_pk_added_to_intersect: false,
        cause: clustered ? 'roworder_is_covering' : 'no_clustered_pk_index',
      });
      return undefined;
    }
    const entries = best.scans.reduce((sum, scan) => sum + scan.rows, 0);
    const testCost = this.search.profile.settings.key_compare_cost * entries;
    const filtered = this.extended(best, this.selectivity(clustered, best.missing), testCost);
    trace?.set(costFields(filtered, testCost));
    if (filtered.cost < best.cost || this.takesAll || (this.forced && best.scans.length === 1)) {
      trace?.set({ clustered_pk_scan_added_to_intersect: true, cumulated_cost: filtered.cost });
      return filtered;
    }
    trace?.set({ clustered_pk_added_to_intersect: false, cause: 'cost' });
    return undefined;
  }

  private extended(base: Combination, selectivity: number, addedCost: number): Combination {
    const { profile, isOnlyTable } = this.search;
    const rows = base.rows * selectivity;
    const scanCost = base.scanCost + addedCost;
    const sweep = isCovering(base) ? 0 : sweepCost(profile, Math.trunc(rows), isOnlyTable);
    return { ...base, rows, scanCost, sweepCost: sweep, cost: scanCost + sweep };
  }

  /** Parts on columns that earlier scans already restrict are factored out. */
  private selectivity(scan: CostedScan, missing: readonly number[]): number {
    const { index } = scan.access;
    const isCounted = ({ part }: PartSet): boolean => {
      const { ordinal } = index.extendedParts[part].column;
      return this.needed.includes(ordinal) && !missing.includes(ordinal);
    };
    const prefix: Bound[] = [];
    let selectivity = 1;
    let rowsBefore = this.search.tableRows;
    let counted = isCounted(scan.set);
    for (let set: PartSet | undefined = scan.set; set; set = set.intervals[0].next) {
      if (isCounted(set) !== counted) {
        const rows = this.prefixRows(index, prefix);
        if (counted) rowsBefore = rows;
        else selectivity *= rows / rowsBefore;
        counted = !counted;
      }
      const { low } = set.intervals[0];
      if (low && set.part === prefix.length) prefix.push(low);
    }
    return counted ? selectivity : selectivity * (this.rowsOf(scan) / rowsBefore);
  }

  private prefixRows(index: Index, prefix: readonly Bound[]): number {
    const { statistics } = this.search.profile;
    if (this.search.latestByStatistics) return Math.floor(statistics.rowsPerKey(index, prefix.length));
    return statistics.dive(index, rangeBetween(prefix, prefix)).rows;
  }
}

const costFields = (combination: Combination, addedCost: number): TraceFields => ({
  index_scan_cost: addedCost,
  cumulated_index_scan_cost: combination.scanCost,
  disk_sweep_cost: combination.sweepCost,
});

/** `scans` are the rowid-ordered ones, in index order. */
export function chooseIntersection(
  search: Search,
  scans: readonly CostedScan[],
  threshold: number,
  parentTrace: TraceObject | undefined,
): Intersection | undefined {
  const { profile } = search;
  const trace = parentTrace?.object('analyzing_roworder_intersect');
  if (scans.length < 2) trace?.set({ usable: false, cause: 'too_few_roworder_scans' });
  else if (profile.settings.optimizer_switch.index_merge_intersection || forcesMerge(profile)) {
    return new IntersectionSearch(search).run(scans, threshold, trace);
  } else trace?.set({ usable: false, need_tracing: true });
  return undefined;
}
