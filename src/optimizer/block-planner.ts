// The stages of planning one query block, in the order in which MySQL takes them.
import type { Relation } from '../expressions/expression.js';
import type { BlockLayout, BlockPlan, NoPlanMessage, Ordering, SubqueryPlan } from '../plan/plan.js';
import type { Block } from '../query/query.js';
import { isCacheable, isCorrelated, tablesOf } from '../query/walk.js';
import type { TraceList } from '../trace/trace.js';
import { readExtremes } from './access/extremes.js';
import { BlockConstants } from './block-constants.js';
import { substituteGeneratedColumns } from './conditions/generated-columns.js';
import { processConditions } from './conditions/process.js';
import type { PlanningContext } from './context.js';
import { findIndexable } from './joins/indexable-predicates.js';
import { type ChosenJoin, JoinPlanner } from './joins/join-planner.js';
import { assignLookups } from './joins/lookup-candidates.js';
import { applyOrderHints } from './joins/order-hints.js';
import { pullOutTables } from './joins/semijoins/pull-out.js';
import { readMatchCount } from './match-count.js';
import { buildBlockPlan } from './operators/block.js';
import { trivialOrdering } from './ordering/clauses.js';
import type { QueryPlanner, QueryUse } from './query-planner.js';
import { constStepsOf } from './refinement/join-sequence.js';
import { finalForm, refine } from './refinement/refine.js';
import { layOut } from './refinement/sequences.js';
import { planSingleTableChange } from './single-table-change.js';
import { BlockSubqueries } from './subqueries/block-subqueries.js';
import { chooseMaterialization, estimatedRows } from './subqueries/in-strategy.js';
import { ConstTableFinder } from './tables/const-tables.js';
import {
  addAutomaticKeys,
  derivedRows,
  dropUnusedKeys,
  type Materialization,
  UNREAD_ROWS,
} from './tables/derived-tables.js';
import { JoinGraph } from './tables/join-graph.js';
import type { JoinTable } from './tables/join-table.js';
import { adoptConditions, fromWithConditions, readNests, settleDependencies } from './tables/nests.js';
import { materializeAll, openTables } from './tables/open-tables.js';
import { RangeAnalyser } from './tables/range-analyser.js';

type Outcome = Omit<BlockLayout, 'block' | 'subqueries' | 'dependent' | 'cacheable' | 'knownAggregates'>;

const NO_COST = { cost: 0, sortCost: 0, windowCost: 0 };

export class BlockPlanner {
  /** How the block runs, if it is a subquery. Known once it is planned. */
  strategy: SubqueryPlan['strategy'] = 'rerun';
  private readonly context: PlanningContext;
  private readonly graph: JoinGraph;
  private readonly subqueries: BlockSubqueries;
  private readonly constants: BlockConstants;
  private readonly ranges: RangeAnalyser;
  private materializations: ReadonlyMap<Relation, Materialization> = new Map();
  private derived: ReadonlyMap<JoinTable, Materialization> = new Map();
  private knownAggregates: BlockLayout['knownAggregates'];

  constructor(
    private readonly planner: QueryPlanner,
    private readonly written: Block,
    private readonly use: QueryUse,
    private readonly trace?: TraceList,
  ) {
    this.context = planner.context;
    this.graph = new JoinGraph(written, use.isSetOperand ?? false, planner.constRelations);
    this.subqueries = new BlockSubqueries(planner, written, use, trace);
    this.constants = new BlockConstants(this.context, this.graph, planner.constRows, (subquery) =>
      this.subqueries.planEarly(subquery),
    );
    this.ranges = new RangeAnalyser(this.context, this.graph, this.constants, planner.baseTables);
  }

  plan(): BlockPlan {
    const { graph, constants, trace } = this;
    const outcome = this.optimize();
    const keyOf = ({ relation }: JoinTable): string | undefined =>
      outcome.join.steps.find((step) => step.relation === relation)?.possibleKeys[0];
    dropUnusedKeys(graph, this.derived, keyOf);
    // Only a nested block's conditions are ever printed whole.
    if (this.use.kind === 'subquery' && !outcome.message)
      graph.mapConditions((condition) => finalForm({ graph, constants }, condition));
    const { having } = graph.block;
    const block = {
      ...graph.block,
      from: fromWithConditions(graph),
      where: graph.tables.length > 0 ? graph.where : graph.block.where,
      having: having && finalForm({ graph, constants }, having),
    };
    const alone = this.use.kind === 'statement' && !graph.isSetOperand;
    const correlated = !alone && ((!graph.isSetOperand && this.use.dependent) || isCorrelated(this.written));
    const dependent = correlated && !this.use.skipped && this.strategy !== 'materialize';
    const cacheable = alone || this.use.skipped || isCacheable(this.written);
    const layout = { block, knownAggregates: this.knownAggregates, dependent, cacheable, ...outcome };
    const subqueries = this.subqueries.planRest(layout);
    return buildBlockPlan({ subqueries, ...layout }, this.context, trace, constants);
  }

  private get changesOneTable(): boolean {
    return this.use.kind === 'statement' && this.context.statement.singleTable;
  }

  /** `subquery_to_derived` also turns off const tables and the MIN/MAX shortcut. */
  private get readsRows(): boolean {
    return !this.context.settings.optimizer_switch.subquery_to_derived;
  }

  private optimize(): Outcome {
    const { planner, graph, constants, context, written, trace } = this;
    this.materializations = materializeAll(planner, tablesOf(written.from), this.use.skipped ?? false, trace);
    if (this.use.skipped) return this.withoutPlan('Not optimized, outer query is empty');
    if (written.limit?.count === 0 && !written.options.foundRows)
      return this.withoutPlan(this.changesOneTable ? 'LIMIT is zero' : 'Zero limit');

    const { block, impossible } = processConditions(written, constants, trace);
    graph.block = block;
    if (impossible) return this.withoutPlan(impossible === 'where' ? 'Impossible WHERE' : 'Impossible HAVING');
    if (block.from.length === 0) return this.withoutTables();
    const extremes =
      this.readsRows && block.aggregated && block.groupBy.length === 0 && !this.use.searches
        ? (readExtremes(block, constants, context) ?? readMatchCount(planner, block))
        : undefined;
    this.knownAggregates = extremes?.values;
    if (extremes?.message) return this.withoutPlan(extremes.message);

    graph.block = substituteGeneratedColumns(block, constants, trace);
    this.derived = openTables(planner, graph, this.materializations, constants);
    readNests(graph, written.from);
    adoptConditions(graph);
    if (!this.changesOneTable) return this.optimizeJoin();
    const change = planSingleTableChange({ context, graph, constants, ranges: this.ranges }, trace);
    if (typeof change === 'string') return this.withoutPlan(change);
    const deletesAll = context.statement.command === 'delete' && !written.where && !written.limit;
    const message = deletesAll ? 'Deleting all rows' : undefined;
    return { ...change, ...NO_COST, message, unreadDerived: [], rows: change.join.steps[0].rows };
  }

  private optimizeJoin(): Outcome {
    const { graph, constants, context, ranges, trace } = this;
    settleDependencies(graph, trace);
    const indexable = findIndexable(graph, constants);
    addAutomaticKeys(graph, this.derived, indexable.predicates);
    assignLookups(graph, indexable, constants, trace);
    pullOutTables(graph, trace);

    const constTables = new ConstTableFinder(context, graph, constants);
    if (this.readsRows) constTables.findAll(indexable.predicates);
    ranges.estimateAll(constTables, trace);

    applyOrderHints(graph, context.warnings);
    const joinPlanner = new JoinPlanner(context, graph, constants);
    joinPlanner.planNests(trace);
    const join = this.settleInStrategy(joinPlanner, joinPlanner.choose(true, trace));
    if (constTables.emptied) return this.withoutPlan('no matching row in const table', join);

    const main = layOut(context.settings, graph, join);
    const sequences = [main, ...main.steps.flatMap((step) => step.inner ?? [])];
    const inStrategy = this.strategy === 'materialize' ? 'materialize' : this.written.inStrategy && 'exists';
    const isSubquery = this.use.kind === 'subquery';
    const refined = refine({ context, graph, constants, ranges, isSubquery, main, sequences }, inStrategy, trace);
    if (typeof refined === 'string') return this.withoutPlan(refined, join);
    this.strategy = refined.lookupStrategy ?? this.strategy;
    const { cost, sortCost, windowCost } = join;
    return {
      join: refined.join,
      ordering: refined.ordering,
      cost,
      sortCost,
      windowCost,
      unreadDerived: [],
      rows: this.resultRows(join, refined.ordering),
    };
  }

  private settleInStrategy(joinPlanner: JoinPlanner, join: ChosenJoin): ChosenJoin {
    const { graph, use } = this;
    const { inStrategy, limit } = graph.block;
    if (!inStrategy) return join;
    const mayMaterialize = inStrategy === 'materialize' || (inStrategy !== 'exists' && use.parents !== undefined);
    const materialized =
      mayMaterialize &&
      chooseMaterialization(graph, this.context.settings, joinPlanner, join, use.parents ?? [], this.trace);
    if (materialized) this.strategy = 'materialize';
    else if (!limit && !graph.isSetOperand)
      graph.block = { ...graph.block, limit: { count: 1, offset: 0, implied: true } };
    return materialized || join;
  }

  private resultRows(join: ChosenJoin, ordering?: Ordering): number {
    if (ordering?.grouping === 'implicit' || ordering?.grouping === 'single') return 1;
    const rows = estimatedRows(join);
    const unread = this.use.kind === 'derived' && join.placements.length > 0;
    return Math.min(unread ? Math.max(rows, UNREAD_ROWS) : rows, this.graph.limit);
  }

  private withoutTables(): Outcome {
    const { where, values } = this.graph.block;
    const outcome = this.withoutPlan('No tables used');
    const ordering = values
      ? { ...outcome.ordering, orderBy: this.written.orderBy, simpleOrder: false }
      : outcome.ordering;
    return { ...outcome, ordering, join: { ...outcome.join, precondition: where }, rows: values?.length ?? 1 };
  }

  /** MySQL keeps the figures of a join that proves empty only after the search. */
  private withoutPlan(message: NoPlanMessage, join?: ChosenJoin): Outcome {
    const { graph } = this;
    if (message !== 'No tables used') this.trace?.item({ empty_result: { cause: message } });
    const unreadDerived = tablesOf(this.written.from).flatMap(({ relation, source }) => {
      const materialization = this.materializations.get(relation);
      return source.kind === 'derived' && materialization ? derivedRows(source, materialization) : [];
    });
    const ordering = trivialOrdering(graph.block);
    const rows = ordering.grouping === 'implicit' ? 1 : join ? this.resultRows(join) : 0;
    return {
      message,
      join: { steps: constStepsOf(graph), spans: [] },
      ordering,
      unreadDerived,
      ...NO_COST,
      cost: join?.cost ?? 0,
      rows,
    };
  }
}
