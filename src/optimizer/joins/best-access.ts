import type { Settings } from '../../settings/settings.js';
import { BitSet } from '../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import { hintForces } from '../access/hints.js';
import { indexOf } from '../access/range-access.js';
import { temporaryTableCosts, UNFILTERED_SCAN_SHARE } from '../cost/join-costs.js';
import { pageCost } from '../cost/table-costs.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { LookupChooser, type LookupListener } from './best-lookup.js';
import { Placement } from './placement.js';
import type { RowFilter } from './row-filter.js';
import { bufferedRowBytes } from './row-width.js';
import type { SortCharge } from './sort-charge.js';
import type { TableTally } from './table-tally.js';

const f32 = Math.fround;

/** Chooses between a table's best lookup and its scan or range, given the tables placed before it. */
export class AccessChooser {
  /** The join order being built. Entries past the current depth keep what was last tried there. */
  readonly placements: Placement[];
  /** When set, join buffers are sized by these tables in place of the placed ones. */
  bufferedTables?: readonly JoinTable[];
  /** Told of every lookup that is costed. */
  listener?: LookupListener;
  private readonly lookup: LookupChooser;
  private readonly laterals: readonly JoinTable[];
  /** By table number. */
  private readonly rowBytes: readonly number[];
  private readonly constantFilters: readonly number[];

  constructor(
    private readonly graph: JoinGraph,
    private readonly settings: Settings,
    readonly filters: readonly RowFilter[],
    private readonly sort: SortCharge,
  ) {
    this.placements = graph.tables.map((table) => new Placement(table));
    this.rowBytes = graph.tables.length > 1 ? graph.tables.map(bufferedRowBytes) : [];
    this.constantFilters = graph.tables.map(({ number, baseRows }) => filters[number].afterScan(baseRows));
    this.lookup = new LookupChooser(graph, this.placements);
    this.laterals = graph.tables.filter((table) => table.source.kind === 'derived' && !table.lateral.isEmpty);
  }

  /** Writes the best access for `table` at position `depth` into `into`, all but its prefix totals. */
  choose(
    into: Placement,
    table: JoinTable,
    depth: number,
    prefixRows: number,
    available: TableTally,
    allowBuffer: boolean,
    trace?: TraceObject,
  ): void {
    const { lookup } = this;
    const pathTrace = trace?.object('best_access_path');
    const paths = pathTrace?.list('considered_access_paths');
    if (table.range && rangeIsForced(table)) lookup.best = undefined;
    else lookup.choose(table, depth, prefixRows, available, paths, this.listener);

    into.table = table;
    const buffered = allowBuffer && depth > 0 && this.canBuffer(table, available);
    const scanned =
      !this.rejectsScan(table, paths) && this.tryScan(into, depth, prefixRows, available, buffered, paths);
    if (!scanned && lookup.best) {
      into.lookup = lookup.best;
      into.fanout = lookup.fanout;
      into.readCost = lookup.readCost;
      into.feeding = lookup.feeding;
      into.buffered = false;
    }
    if (into.fanout === 0 && table.outerJoin) into.fanout = 1;
    if (into.lookup) {
      into.filter = this.filters[table.number].afterLookup(into.lookup, lookup.parts, into.fanout, available);
    }
    if (!table.lateral.isEmpty) into.readCost += this.lateralCost(table, depth, prefixRows, pathTrace);
    if (scanned && depth === 0 && this.sort.noteLeadingScan(table, into.fanout))
      pathTrace?.set({ use_tmp_table: true });
  }

  /** Some lookups are so plainly better that the scan is not costed. */
  private rejectsScan(table: JoinTable, paths?: TraceList): boolean {
    const { best, fanout, readCost, parts } = this.lookup;
    if (!best) return false;
    const { range, baseRows, baseCost, profile } = table;
    if (fanout < baseRows && readCost <= baseCost) {
      const cost = baseCost + this.settings.row_evaluate_cost * baseRows;
      paths?.item(tracedAccess(table))?.set({ cost, rows: baseRows, chosen: false, cause: 'cost' });
      return true;
    }
    let cause: string | undefined;
    if (
      range?.kind === 'range' &&
      range.index === best.index &&
      parts >= (table.estimates[range.index.number]?.parts ?? 0)
    ) {
      cause = 'heuristic_index_cheaper';
    } else if (
      !table.isTemporary &&
      !profile.covering.isEmpty &&
      (!range || (range.kind === 'intersection' && readCost < range.cost))
    ) {
      cause = 'covering_index_better_than_full_scan';
    } else if (profile.hints.forced.join && !range) {
      cause = 'force_index';
    }
    if (cause) paths?.item(tracedAccess(table))?.set({ chosen: false, cause });
    return cause !== undefined;
  }

  private tryScan(
    into: Placement,
    depth: number,
    prefixRows: number,
    available: TableTally,
    buffered: boolean,
    paths?: TraceList,
  ): boolean {
    const { table } = into;
    const { lookup, settings } = this;
    const { baseRows, range, profile } = table;
    const evaluate = settings.row_evaluate_cost;
    const filtering = settings.optimizer_switch.condition_fanout_filter;
    const kept = filtering ? baseRows * this.constantFilters[table.number] : unfilteredRows(table, available);
    const entry = paths?.item({ rows_to_scan: baseRows });
    if (filtering) entry?.set({ filtering_effect: [], final_filtering_effect: this.constantFilters[table.number] });
    entry?.set(tracedAccess(table));

    let readCost: number;
    if (range) {
      readCost = prefixRows * (table.baseCost + evaluate * (baseRows - kept));
    } else {
      const scanCost = profile.hints.forced.join && !lookup.best ? pageCost(profile, table.rows + 1) : table.scanCost;
      const scans = buffered ? 1 + (this.prefixBytes(depth) * prefixRows) / settings.join_buffer_size : prefixRows;
      if (buffered) entry?.set({ using_join_cache: true, buffers_needed: Math.trunc(scans) });
      readCost = scans * (scanCost + evaluate * (table.rows - kept));
    }
    const cost = readCost + evaluate * (prefixRows * kept);
    const chosen = !lookup.best || cost < lookup.readCost + evaluate * (prefixRows * lookup.fanout);
    entry?.set({ resulting_rows: kept, cost, chosen });
    if (!chosen) return false;

    into.lookup = undefined;
    into.fanout = kept;
    into.readCost = readCost;
    into.feeding = BitSet.EMPTY;
    into.buffered = buffered;
    const filter = this.filters[table.number].afterScan(baseRows, available);
    into.filter = baseRows === 0 ? 1 : f32(Math.min(1, f32(f32(baseRows) * filter) / kept));
    return true;
  }

  /** A buffer would hide from a lateral table that the row it depends on has changed. */
  private canBuffer(table: JoinTable, available: TableTally): boolean {
    if (!(table.profile.hints.blockNestedLoop ?? this.settings.optimizer_switch.block_nested_loop)) return false;
    for (const { bit, lateral } of this.laterals) {
      if (!available.holdsAny(bit) && available.holdsAny(lateral.minus(this.graph.constSet))) return false;
    }
    return true;
  }

  private prefixBytes(depth: number): number {
    let bytes = 0;
    for (let at = 0; at < depth; at++) {
      const table = this.bufferedTables ? this.bufferedTables[at] : this.placements[at].table;
      bytes += this.rowBytes[table.number];
    }
    return bytes >>> 0;
  }

  /** A lateral table is filled again for each row of the last table that it depends on. */
  private lateralCost(table: JoinTable, depth: number, prefixRows: number, trace?: TraceObject): number {
    const { source, profile } = table;
    if (source.kind !== 'derived' || prefixRows === 0) return 0;
    const feeder = this.placements.slice(0, depth).findLast((placed) => table.lateral.intersects(placed.table.bit));
    if (!feeder) return 0;
    const runs = feeder.prefixRows;
    const { plan } = source;
    const { row } = temporaryTableCosts(this.settings, profile.table.recordBytes * table.rows);
    const once = planCost(plan) + row * table.rows;
    const cost = (runs * once) / prefixRows;
    trace?.object('lateral_materialization', {
      cost_for_one_run_of_inner_query: planCost(plan),
      cost_for_writing_to_tmp_table: row * table.rows,
      count_of_runs: runs,
      total_cost: runs * once,
      cost_per_read: cost,
    });
    return cost;
  }
}

function planCost(plan: (JoinTable['source'] & { kind: 'derived' })['plan']): number {
  return plan.kind === 'block' ? plan.cost : plan.operands.reduce((sum, operand) => sum + planCost(operand), 0);
}

/** An INDEX_MERGE or SKIP_SCAN hint that was honoured leaves no room for lookups. */
function rangeIsForced({ range, profile: { hints } }: JoinTable): boolean {
  if (range?.kind === 'skip-scan') return hints.skipScan?.on.has(range.index.number) ?? false;
  return range !== undefined && !indexOf(range) && hintForces(hints.indexMerge);
}

/** A scan's rows under `condition_fanout_filter=off`. */
function unfilteredRows({ matchingRows, baseRows, lookups }: JoinTable, available: TableTally): number {
  if (matchingRows !== baseRows) return matchingRows;
  const comparable = lookups.some(({ parts }) => parts.flat().some(({ tables }) => available.holdsAll(tables)));
  return comparable ? baseRows * UNFILTERED_SCAN_SHARE : baseRows;
}

function tracedAccess({ range }: JoinTable) {
  if (!range) return { access_type: 'scan' };
  return { access_type: 'range', range_details: { used_index: indexOf(range)?.name ?? range.kind } };
}
