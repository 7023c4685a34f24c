import type { Constants } from '../../expressions/constants.js';
import { canMaterializeLookup, canMaterializeScan } from '../../resolver/materializable.js';
import { BitSet } from '../../support/bit-set.js';
import type { TraceList } from '../../trace/trace.js';
import type { PlanningContext } from '../context.js';
import { CONST_PLAN_COST } from '../cost/join-costs.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { type JoinTable, OUTER_REFERENCE, type SemijoinNest } from '../tables/join-table.js';
import { AccessChooser } from './best-access.js';
import { asWritten, nestFirst, smallestFirst, sortTables } from './initial-order.js';
import { RowFilter } from './row-filter.js';
import { type JoinOrder, JoinSearch } from './search.js';
import { type ChosenSpan, settleStrategies } from './semijoins/final-strategies.js';
import { materializationCost, type MaterializedNest } from './semijoins/materialize.js';
import { StrategyChooser } from './semijoins/strategy-chooser.js';
import { SortCharge } from './sort-charge.js';

export interface ChosenJoin extends JoinOrder {
  readonly spans: readonly ChosenSpan[];
}

const CONST_JOIN: ChosenJoin = {
  placements: [],
  spans: [],
  cost: CONST_PLAN_COST,
  sortCost: 0,
  windowCost: 0,
  rows: 1,
};

/** Orders a block's non-const tables. Each search starts from the order that the one before it left. */
export class JoinPlanner {
  private tables: JoinTable[];
  private readonly sort: SortCharge;
  private readonly access: AccessChooser;
  private readonly nests = new Map<SemijoinNest, MaterializedNest>();

  constructor(
    private readonly context: PlanningContext,
    private readonly graph: JoinGraph,
    constants: Constants,
  ) {
    this.tables = graph.tables.filter((table) => !table.constAccess);
    this.sort = new SortCharge(graph);
    this.access = new AccessChooser(graph, context.settings, RowFilter.forTables(graph, constants), this.sort);
  }

  /** Plans on its own each semijoin nest that could be materialized. */
  planNests(trace?: TraceList): void {
    const { context, graph, access, sort } = this;
    if (graph.semijoins.length === 0) return;
    const steps = trace?.item()?.object('execution_plan_for_potential_materialization')?.list('steps');
    for (const nest of graph.semijoins) {
      if (!nest.strategies.has('materialize') || !nest.correlated.isEmpty) continue;
      if (!canMaterializeScan(nest.outer, nest.inner)) continue;
      this.tables = sortTables(this.tables, nestFirst(nest));
      const tables = this.tables.filter((table) => table.semijoin === nest);
      const search = new JoinSearch({ context, graph, access, sort, tables, given: BitSet.of(OUTER_REFERENCE) });
      const { placements } = search.cheapest(this.searchTrace(steps));
      const { prefixCost: cost, prefixRows: rows } = placements[placements.length - 1];
      const figures = materializationCost(graph, context.settings, nest.inner, { cost, rows });
      this.nests.set(nest, { placements, canLookUp: canMaterializeLookup(nest.outer, nest.inner), ...figures });
    }
  }

  /** Without `outerReferences`, lookups and filters cannot use the enclosing blocks' columns. */
  choose(outerReferences: boolean, trace?: TraceList): ChosenJoin {
    const { context, graph, access, sort, nests } = this;
    if (this.tables.length === 0) return CONST_JOIN;
    const { fixedOrder } = graph.block;
    const tables = (this.tables = sortTables(this.tables, fixedOrder ? asWritten : smallestFirst));
    const given = outerReferences ? graph.constSet.with(OUTER_REFERENCE) : graph.constSet;
    const spanContext = { graph, settings: context.settings, access, given };
    const strategies = graph.semijoins.length > 0 ? new StrategyChooser(spanContext, nests) : undefined;
    const search = new JoinSearch({ context, graph, access, sort, tables, given, strategies });
    const plans = this.searchTrace(trace);
    const order = fixedOrder ? search.fixed(plans) : search.cheapest(plans);
    if (!strategies) return { spans: [], ...order };

    // MySQL sizes the join buffers of this last pass by the initial order, not the chosen one.
    access.bufferedTables = tables;
    const placements = [...order.placements];
    const spans = settleStrategies(spanContext, placements, nests, plans);
    access.bufferedTables = undefined;
    return { spans, ...order, placements };
  }

  private searchTrace(trace?: TraceList): TraceList | undefined {
    const entry = trace?.item();
    if (this.context.settings.optimizer_trace_features.greedy_search) return entry?.list('considered_execution_plans');
    entry?.set({ considered_execution_plans: '...' });
    return undefined;
  }
}
