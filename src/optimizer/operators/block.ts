// Builds a block's operator tree: the join, then grouping, HAVING, windows, DISTINCT, ORDER BY and LIMIT.
import type { Constants } from '../../expressions/constants.js';
import type { Expr, SortKey } from '../../expressions/expression.js';
import { isTrue } from '../../expressions/properties.js';
import { conjuncts, sameExpr } from '../../expressions/walk.js';
import { freeRows, passedOn, processedEstimate } from '../../plan/figures.js';
import type { Estimate, Operator } from '../../plan/operator.js';
import type { BlockLayout, BlockPlan, ClauseWork, Finishing, TableStep, WindowStage } from '../../plan/plan.js';
import type { TraceList } from '../../trace/trace.js';
import type { PlanningContext } from '../context.js';
import { computesOnAggregates, isPlainCount } from './aggregates.js';
import { filtered, limited, singleRow, stored, streamed } from './basic.js';
import { groupRows } from './group-rows.js';
import { buildJoin, type JoinOptions } from './join.js';
import { chooseStrategy, firstUnselectedStep, selectsConstants, type Strategy } from './strategy.js';
import type { TableSort } from './table.js';
import { traceTemporaryTables } from './trace.js';

type Clause = 'buffer' | 'groupBy' | 'distinct' | 'orderBy';

const NO_WORK: ClauseWork = { temporary: false, filesort: false };

export function buildBlockPlan(
  layout: BlockLayout,
  context: PlanningContext,
  trace: TraceList | undefined,
  constants: Constants,
): BlockPlan {
  const builder = new BlockBuilder(layout, chooseStrategy(layout, context.statement), {
    rowCost: context.settings.row_evaluate_cost,
    constants,
  });
  const root = builder.build();
  const finishing = builder.finishing();
  if (trace && !layout.message && !context.statement.singleTable) traceTemporaryTables(trace, root, layout.join);
  const sorts = finishing.groupBy.filesort || finishing.distinct.filesort || finishing.orderBy.filesort;
  const queryCost = sorts || layout.block.fixedOrder ? layout.cost : layout.cost - layout.sortCost;
  return { kind: 'block', root, queryCost, finishing, ...layout };
}

class BlockBuilder {
  private readonly work: Record<Clause, ClauseWork> = {
    buffer: NO_WORK,
    groupBy: NO_WORK,
    distinct: NO_WORK,
    orderBy: NO_WORK,
  };
  private readonly windows: WindowStage[] = [];
  private distinctFrom?: number;
  /** The parts of HAVING that have no place yet. */
  private having: readonly Expr[];
  /** The current rows are read from a temporary table. */
  private inTable = false;

  constructor(
    private readonly layout: BlockLayout,
    private readonly strategy: Strategy,
    private readonly options: JoinOptions,
  ) {
    const { having } = layout.block;
    this.having = having && !isTrue(having) ? [having] : [];
  }

  finishing(): Finishing {
    const { buffer, groupBy, distinct, orderBy } = this.work;
    return { buffer, groupBy, distinct, orderBy, windows: this.windows, distinctFrom: this.distinctFrom };
  }

  build(): Operator {
    const { block, message, ordering } = this.layout;
    const rowless = message === 'Zero limit' || message?.startsWith('Impossible HAVING');
    if (this.readsNothing() && (rowless || ordering.grouping !== 'implicit')) return this.source();
    let rows = this.grouped();
    rows = this.windowed(rows);
    rows = this.deduplicated(rows);
    rows = this.ordered(rows);
    rows = this.withHaving(this.buffered(rows));
    return block.limit ? limited(rows, block.limit.count, block.limit.offset) : rows;
  }

  private readsNothing(): boolean {
    const { message } = this.layout;
    return !!message && !['No tables used', 'Select tables optimized away', 'Deleting all rows'].includes(message);
  }

  private note(clause: Clause, work: keyof ClauseWork): void {
    const { temporary, filesort } = this.work[clause];
    this.work[clause] = { temporary: temporary || work === 'temporary', filesort: filesort || work === 'filesort' };
  }

  /** The clause that GROUP BY's work is reported under. */
  private get groupClause(): Clause {
    return this.layout.ordering.distinctAsGroup ? 'distinct' : 'groupBy';
  }

  /** LIMIT and OFFSET together, where reading no more rows than that is enough. */
  private rowsWanted(): number | undefined {
    const { limit, options } = this.layout.block;
    return limit && !options.foundRows ? limit.count + limit.offset : undefined;
  }

  /** As `rowsWanted`, for an operator that a HAVING may follow. */
  private rowsWantedBeforeHaving(): number | undefined {
    return this.layout.block.having ? undefined : this.rowsWanted();
  }

  private source(): Operator {
    const { block, message, join, ordering } = this.layout;
    if (message && this.readsNothing()) {
      return { kind: 'zero-rows', reason: message, relations: block.relations, estimate: freeRows(0) };
    }
    if (block.values) return { kind: 'values', rows: block.values, estimate: freeRows(block.values.length) };
    if (message === 'Select tables optimized away') return singleRow();

    const { group, windows, steps } = this.strategy;
    if (ordering.distinct && group === 'none' && windows.length === 0 && !selectsConstants(this.layout))
      this.distinctFrom = firstUnselectedStep(this.layout);
    const drivingSort = this.drivingSort();
    let drivingConditions: readonly Expr[] | undefined;
    if (this.strategy.drivingSort?.clause === 'order' && steps.length === 1) {
      drivingConditions = this.having.flatMap((condition) => conjuncts(condition));
      this.having = [];
    }
    const lastNeedsOneRow = this.distinctFrom !== undefined;
    const { rowCost, constants } = this.options;
    return buildJoin(join, { rowCost, constants, drivingSort, drivingConditions, lastNeedsOneRow });
  }

  private drivingSort(): TableSort | undefined {
    const { drivingSort, steps, sortsRowIds } = this.strategy;
    if (!drivingSort) return undefined;
    const { clause, keys } = drivingSort;
    if (clause !== 'window') this.note(clause === 'order' ? 'orderBy' : this.groupClause, 'filesort');
    const weeded = this.layout.join.spans.some(
      (span) => span.kind === 'weedout' && span.relations.includes(steps[0].relation),
    );
    const limit = clause === 'order' ? this.drivingSortLimit() : undefined;
    return { keys, limit, rowIds: sortsRowIds || weeded, subqueries: this.layout.subqueries };
  }

  /** The driving table's sort may stop early only if every row it gives yields a result row. */
  private drivingSortLimit(): number | undefined {
    const { steps, spans } = this.layout.join;
    if (this.strategy.steps.length === 1) return this.rowsWanted();
    const driving = steps.length - this.strategy.steps.length;
    const keepsRows = (step: TableStep, at: number): boolean =>
      !step.condition &&
      (spans.some((span) => span.kind === 'left' && span.first <= at && at <= span.last) ||
        (step.access.kind !== 'lookup' && step.possibleKeys.length === 0));
    return steps.every((step, at) => at <= driving || keepsRows(step, at)) ? this.rowsWantedBeforeHaving() : undefined;
  }

  private grouped(): Operator {
    const { ordering, join, message } = this.layout;
    const { group, aggregates, steps } = this.strategy;
    if (steps.length > 0 && steps.length === join.steps.length && isPlainCount(this.layout, aggregates)) {
      return { kind: 'count-rows', step: steps[0], otherSteps: steps.slice(1), aggregates };
    }
    const input = this.source();
    if (group === 'none' || message === 'Select tables optimized away') return input;
    // MySQL reports the sort that ROLLUP always asks for, although one const row needs none.
    if (steps.length === 0 && this.layout.block.rollup) this.note('groupBy', 'filesort');
    if (group === 'stream') return this.streamAggregate(input);
    this.note(this.groupClause, 'temporary');
    if (group === 'sort') {
      this.note(this.groupClause, 'filesort');
      return this.streamAggregate(this.sorted(input, ordering.groupBy));
    }
    this.inTable = true;
    const groupBy = ordering.groupBy.map((key) => key.expr);
    return aggregates.length > 0 ? { kind: 'hash-aggregate', input, groupBy, aggregates } : stored(input, groupBy);
  }

  private streamAggregate(input: Operator): Operator {
    const { block, ordering } = this.layout;
    const { aggregates, steps } = this.strategy;
    const implicit = ordering.grouping === 'implicit';
    const groupBy = block.rollup ? block.groupBy : ordering.groupBy.map((key) => key.expr);
    const hidden = steps[0]?.access.kind === 'loose-scan' && !block.rollup && !aggregates.some((one) => one.distinct);
    const estimate = hidden ? passedOn(input.estimate) : this.groupsEstimate(input, groupBy);
    this.inTable = false;
    return {
      kind: 'stream-aggregate',
      input,
      groupBy,
      aggregates,
      implicit,
      rollup: block.rollup,
      hidden,
      estimate: this.readsNothing() ? freeRows(1) : estimate,
    };
  }

  private groupsEstimate({ estimate }: Operator, groupBy: readonly Expr[]): Estimate | undefined {
    const { block, ordering, join } = this.layout;
    if (!estimate) return undefined;
    if (ordering.grouping === 'implicit') return processedEstimate(estimate, 1);
    const terms = groupBy.length > 0 ? groupBy : block.groupBy;
    return processedEstimate(estimate, groupRows(terms, block.rollup, estimate.rows, join.steps));
  }

  private withHaving(input: Operator): Operator {
    const conditions = this.having;
    this.having = [];
    return filtered(input, conditions);
  }

  /** As a condition on the block's own temporary table, HAVING has no figures. */
  private havingOnTable(table: Operator): Operator {
    const rows = this.withHaving(table);
    return rows === table ? table : { ...rows, estimate: undefined };
  }

  /** Puts the rows in a temporary table unless they are in one, and sorts that. */
  private sorted(input: Operator, keys: readonly SortKey[], limit?: number, distinct = false): Operator {
    const rowIds = this.strategy.sortsRowIds;
    return { kind: 'sort', input: this.tabled(input), keys, limit, distinct, rowIds };
  }

  private tabled(input: Operator): Operator {
    if (this.inTable) return input;
    this.inTable = true;
    return this.strategy.sortsRowIds ? stored(input) : streamed(input);
  }

  private windowed(input: Operator): Operator {
    const { windows, steps, drivingSort, finalOrder } = this.strategy;
    if (windows.length === 0) return input;
    const hidden = steps.length === 0;
    let rows = this.withHaving(input);
    for (const stage of windows) {
      const { window, calls, sortKeys } = stage;
      if (sortKeys.length > 0 && !hidden && !(stage === windows[0] && drivingSort?.clause === 'window')) {
        if (!this.inTable) this.note('buffer', 'temporary');
        rows = this.sorted(rows, sortKeys);
      }
      rows = { kind: 'window', input: rows, window, calls, hidden, estimate: hidden ? rows.estimate : undefined };
      if (hidden) continue;
      const last = stage === windows.at(-1);
      const { distinct } = this.layout.ordering;
      this.inTable = !last || (finalOrder.length > 0 && !distinct);
      if (this.inTable) rows = stored(rows);
      this.windows.push({ ...stage, temporary: this.inTable || distinct });
    }
    return rows;
  }

  private deduplicated(input: Operator): Operator {
    const { block, ordering } = this.layout;
    const { group, windows, steps, finalOrder } = this.strategy;
    const select = block.select.map(({ expr }) => expr);
    if (steps.length === 0 && block.distinct && (block.rollup || block.values))
      return stored(this.withHaving(input), select);
    if (!ordering.distinct || steps.length === 0 || ordering.grouping === 'implicit') return input;
    const rows = this.withHaving(input);
    if (group === 'none' || windows.length > 0 || block.rollup || computesOnAggregates(block)) {
      if (windows.length === 0) this.note('distinct', 'temporary');
      this.inTable = true;
      if (group === 'none' && windows.length === 0 && selectsConstants(this.layout)) return limited(stored(rows), 1);
      const stopsEarly = group === 'none' && windows.length === 0 && finalOrder.length === 0;
      return stored(rows, select, stopsEarly ? this.rowsWantedBeforeHaving() : undefined);
    }
    if (!this.inTable) this.note('distinct', 'temporary');
    return this.sorted(rows, orderFirst(select, finalOrder), undefined, true);
  }

  private ordered(input: Operator): Operator {
    const { block, ordering } = this.layout;
    const { finalOrder, group, windows } = this.strategy;
    if (finalOrder.length === 0) return input;
    const clause = ordering.orderAbsorbed ? this.groupClause : 'orderBy';
    this.note(clause, 'filesort');
    if (input.kind === 'sort' && input.distinct && finalOrder.every((key, at) => key === input.keys[at])) return input;
    if (!this.inTable) this.note(clause, 'temporary');
    const rows = block.rollup ? this.tabled(this.withHaving(input)) : this.havingOnTable(this.tabled(input));
    const limit = group === 'none' ? this.rowsWanted() : this.rowsWantedBeforeHaving();
    return this.sorted(rows, finalOrder, windows.length > 0 ? undefined : limit);
  }

  private buffered(input: Operator): Operator {
    const { buffersResult, group } = this.strategy;
    const { buffer, groupBy, distinct, orderBy } = this.work;
    if (!buffersResult || [buffer, groupBy, distinct, orderBy].some((work) => work.temporary)) return input;
    this.note('buffer', 'temporary');
    return stored(input, undefined, group === 'none' ? this.rowsWantedBeforeHaving() : undefined);
  }
}

/** Sort keys over the whole select list, which start with ORDER BY's if those are all selected. */
function orderFirst(select: readonly Expr[], orderBy: readonly SortKey[]): SortKey[] {
  const first = orderBy.every((key) => select.some((expr) => sameExpr(expr, key.expr))) ? orderBy : [];
  const rest = select.filter((expr) => !first.some((key) => sameExpr(expr, key.expr)));
  return [...first, ...rest.map((expr) => ({ expr, descending: false }))];
}
