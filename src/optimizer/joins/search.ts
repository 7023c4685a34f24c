// The depth-first search for the cheapest join order, with MySQL's pruning and its shortcut through unique lookups.
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import type { PlanningContext } from '../context.js';
import { TIE_MARGIN } from '../cost/join-costs.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { tracedName } from '../tables/traced-name.js';
import type { AccessChooser } from './best-access.js';
import type { Placement } from './placement.js';
import type { StrategyChooser } from './semijoins/strategy-chooser.js';
import type { SortCharge } from './sort-charge.js';
import { TableTally } from './table-tally.js';

export interface JoinOrder {
  /** Without the const tables. */
  readonly placements: readonly Placement[];
  readonly cost: number;
  readonly sortCost: number;
  readonly windowCost: number;
  readonly rows: number;
}

export interface SearchSpace {
  readonly context: PlanningContext;
  readonly graph: JoinGraph;
  readonly access: AccessChooser;
  readonly sort: SortCharge;
  /** The tables to order, in the order to try them. */
  readonly tables: readonly JoinTable[];
  /** What their lookups and filters may use besides each other. */
  readonly given: TableSet;
  readonly strategies?: StrategyChooser;
}

/** The depth that `optimizer_search_depth=0` stands for. */
const AUTOMATIC_DEPTH = 7;
/** Links of a chain of lookups differ by at most this share. */
const CHAIN_TOLERANCE = 0.1;
const STEPS_PER_TIME_CHECK = 1024;
/** Counted in tables costed, not in time, so that the same request always gives the same plan. */
const MAX_STEPS = 1_000_000;
const FALLBACK_DEPTH = 2;

const alike = (a: number, b: number): boolean => a >= b * (1 - CHAIN_TOLERANCE) && a <= b * (1 + CHAIN_TOLERANCE);

export class JoinSearch {
  private readonly tables: readonly JoinTable[];
  private readonly placements: Placement[];
  private readonly available: TableTally;
  private readonly remaining: TableTally;
  private readonly all: TableSet;
  /** For each depth, the tables that its chain has absorbed. */
  private readonly chains: TableTally[];
  private readonly evaluateCost: number;
  private readonly prunes: boolean;
  private best?: JoinOrder;
  private readonly bestPlacements: Placement[] = [];
  private bestCost = Infinity;
  /** Nothing is pruned until a plan is found that uses no disabled strategy. */
  private hasAllowedPlan = false;
  private steps = 0;

  constructor(
    private readonly space: SearchSpace,
    private readonly maxSteps = MAX_STEPS,
  ) {
    const { settings } = space.context;
    this.tables = space.tables;
    this.placements = space.access.placements;
    this.all = BitSet.from(space.tables);
    this.available = new TableTally(space.given);
    this.remaining = new TableTally(this.all);
    this.chains = space.tables.map(() => new TableTally());
    this.evaluateCost = settings.row_evaluate_cost;
    this.prunes = settings.optimizer_prune_level === 1;
  }

  /** Searches as deep as the settings allow. A search that would take too long gives way to a shallow one. */
  cheapest(trace?: TraceList): JoinOrder {
    const { settings, warnings } = this.space.context;
    const count = this.tables.length;
    const lookahead = settings.optimizer_search_depth || (count <= AUTOMATIC_DEPTH ? count + 1 : AUTOMATIC_DEPTH);
    const order = this.greedily(lookahead, trace);
    if (!this.exhausted) return order;
    warnings.add(
      'search-cut-short',
      `The join search was stopped after ${MAX_STEPS} steps. MySQL would go on, slowly, and may pick another order; a low optimizer_search_depth makes both quick`,
    );
    const shallow = new JoinSearch(this.space, Infinity).greedily(FALLBACK_DEPTH, trace);
    return order.placements.length === count && order.cost < shallow.cost ? order : shallow;
  }

  /** Fixes one table at a time while more than `lookahead` remain. */
  private greedily(lookahead: number, trace?: TraceList): JoinOrder {
    for (let depth = 0; ; depth++) {
      this.bestCost = Infinity;
      this.hasAllowedPlan = false;
      this.best = undefined;
      this.extend(depth, lookahead, trace);
      const best = this.found();
      if (this.tables.length - depth <= lookahead || this.exhausted) return best;
      this.placements[depth] = best.placements[depth].copy();
      this.enter(this.placements[depth].table);
    }
  }

  private get exhausted(): boolean {
    return this.steps > this.maxSteps && this.best !== undefined;
  }

  /** Costs the tables in the order given. */
  fixed(trace?: TraceList): JoinOrder {
    for (const [depth, table] of this.tables.entries()) {
      const entry = this.cost(table, depth, trace);
      this.append(depth, entry);
    }
    const { prefixCost, prefixRows } = this.placements[this.tables.length - 1];
    const sortCost = this.space.sort.appliesTo(this.tables[0]) ? prefixRows : 0;
    const placements = this.placements.slice(0, this.tables.length).map((placement) => placement.copy());
    return { placements, cost: prefixCost + sortCost - TIE_MARGIN, sortCost, windowCost: 0, rows: prefixRows };
  }

  private found(): JoinOrder {
    if (!this.best) throw new Error('The join search found no order that meets the dependencies');
    return this.best;
  }

  private extend(depth: number, lookahead: number, trace?: TraceList): void {
    const { remaining } = this;
    const chain = this.chains[depth];
    const placement = this.placements[depth];
    let recordRows = Infinity;
    let recordCost = Infinity;
    chain.clear();
    if (this.exhausted) return;

    for (const table of this.tables) {
      if (!this.canPlace(table, depth) || chain.holdsAny(table.bit)) continue;
      const entry = this.cost(table, depth, trace);
      const isolated = !remaining.holdsAny(table.keyDependsOn);
      this.append(depth, entry);
      const { prefixRows, prefixCost, fanout } = placement;
      const promising =
        !this.prunes ||
        prefixRows < recordRows ||
        prefixCost < recordCost ||
        (depth === 0 && this.space.sort.isSortTable(table));

      if (this.hasAllowedPlan && prefixCost >= this.bestCost) {
        entry?.set({ pruned_by_cost: true });
      } else if (this.hasAllowedPlan && !promising) {
        entry?.set({ pruned_by_heuristic: true });
      } else {
        if (promising && prefixRows <= recordRows && prefixCost <= recordCost && (isolated || fanout < 2)) {
          recordRows = prefixRows;
          recordCost = prefixCost;
        }
        if (lookahead === 1 || remaining.isEmpty) {
          this.finish(depth, entry);
        } else if (!this.prunes || !placement.lookup || fanout > 1) {
          this.extend(depth + 1, lookahead - 1, entry?.list('rest_of_plan'));
        } else if (chain.isEmpty) {
          chain.add(table.bit);
          this.extendChain(chain, depth + 1, lookahead - 1, entry?.list('rest_of_plan'));
        } else {
          entry?.set({ pruned_by_eq_ref_heuristic: true });
        }
      }
      this.leave(table);
    }
  }

  /** Lookups of one row each can come in any order at the same cost, so only one order of them is tried. */
  private extendChain(chain: TableTally, depth: number, lookahead: number, trace?: TraceList): void {
    const previous = this.placements[depth - 1];
    const placement = this.placements[depth];
    for (const table of this.tables) {
      if (table.lookups.length === 0 || !this.canPlace(table, depth) || this.remaining.holdsAll(table.keyDependsOn))
        continue;
      const entry = this.cost(table, depth, trace);
      const linked =
        placement.lookup !== undefined &&
        alike(placement.readCost, previous.readCost) &&
        alike(placement.fanout, previous.fanout);
      entry?.set({ added_to_eq_ref_extension: linked });
      if (!linked) continue;

      this.append(depth, entry);
      const pruned = placement.prefixCost >= this.bestCost;
      if (pruned) {
        entry?.set({ pruned_by_cost: true });
      } else {
        chain.add(table.bit);
        if (lookahead === 1 || this.remaining.isEmpty) this.finish(depth, entry);
        else this.extendChain(chain, depth + 1, lookahead - 1, entry?.list('rest_of_plan'));
      }
      this.leave(table);
      if (!pruned) return;
    }
    this.extend(depth, lookahead, trace);
  }

  private canPlace(table: JoinTable, depth: number): boolean {
    if (!this.remaining.holdsAny(table.bit) || this.remaining.holdsAny(table.dependsOn)) return false;
    const open = depth > 0 ? this.placements[depth - 1].openJoin : undefined;
    return !open || open.tables.has(table.number);
  }

  private cost(table: JoinTable, depth: number, trace?: TraceList): TraceObject | undefined {
    if (++this.steps % STEPS_PER_TIME_CHECK === 0) this.space.context.budget.checkTime();
    const entry = trace?.item({ plan_prefix: this.tracedPrefix(depth), table: tracedName(table) });
    const prefixRows = depth > 0 ? this.placements[depth - 1].prefixRows : 1;
    this.space.access.choose(this.placements[depth], table, depth, prefixRows, this.available, true, entry);
    return entry;
  }

  /** Makes the table that was just costed part of the prefix. */
  private append(depth: number, entry?: TraceObject): void {
    const placement = this.placements[depth];
    const previous = depth > 0 ? this.placements[depth - 1] : undefined;
    const joined = (previous ? previous.prefixRows : 1) * placement.fanout;
    placement.prefixCost = (previous ? previous.prefixCost : 0) + placement.readCost + this.evaluateCost * joined;
    placement.prefixRows = joined * placement.filter;
    entry?.set({
      condition_filtering_pct: Math.fround(placement.filter * 100),
      rows_for_plan: placement.prefixRows,
      cost_for_plan: placement.prefixCost,
    });
    this.enter(placement.table);
    let open = placement.table.outerJoin;
    while (open && !this.remaining.holdsAny(open.tables)) open = open.parent;
    placement.openJoin = open;
    placement.strategy = undefined;
    this.space.strategies?.advance(depth, this.remaining, entry);
  }

  private enter({ bit }: JoinTable): void {
    this.remaining.remove(bit);
    this.available.add(bit);
  }

  private leave({ bit }: JoinTable): void {
    this.remaining.add(bit);
    this.available.remove(bit);
  }

  private finish(depth: number, entry?: TraceObject): void {
    const { sort, strategies } = this.space;
    const { prefixRows, prefixCost } = this.placements[depth];
    const sortCost = sort.appliesTo(this.placements[0].table) ? prefixRows : 0;
    const total = prefixCost + sortCost;
    if (sortCost > 0) entry?.set({ sort_cost: sortCost, new_cost_for_plan: total });

    const allowed = !strategies?.usesDisabledStrategy(depth);
    const chosen = !this.best || (allowed === this.hasAllowedPlan ? total < this.bestCost : allowed);
    entry?.set({ chosen, cause: allowed ? undefined : 'plan_uses_disabled_strategy' });
    if (!chosen) return;
    const windowCost = sort.sortingWindows * prefixRows;
    if (windowCost > 0) entry?.set({ windowing_sort_cost: windowCost, new_cost_for_plan: total + windowCost });
    this.hasAllowedPlan = allowed;
    this.bestCost = total + windowCost - TIE_MARGIN;
    const placements = this.bestPlacements;
    placements.length = Math.min(placements.length, depth + 1);
    for (let at = 0; at <= depth; at++) placements[at] = this.placements[at].copy(placements[at]);
    this.best = { placements, cost: this.bestCost, sortCost, windowCost, rows: prefixRows };
  }

  private tracedPrefix(depth: number): string[] {
    const { graph, given } = this.space;
    const placed = this.placements.slice(0, depth).map(({ table }) => table);
    return [...graph.constTables.filter(({ number }) => given.has(number)), ...placed].map(tracedName);
  }
}
