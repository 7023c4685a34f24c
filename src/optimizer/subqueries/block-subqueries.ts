// Plans the subqueries of one block: when the block needs a value while it plans, or else after its own plan is fixed.
import type { Expr, Subquery } from '../../expressions/expression.js';
import { subqueriesIn } from '../../expressions/walk.js';
import type { BlockLayout, SubqueryPlan, TableStep } from '../../plan/plan.js';
import { selectNumber, stepsOf } from '../../plan/walk.js';
import type { Block } from '../../query/query.js';
import { blockExpressions, fromExpressions, isCorrelated, tablesOf } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import type { QueryPlanner, QueryUse } from '../query-planner.js';
import type { ParentFanout } from './in-strategy.js';

type Clause = SubqueryPlan['clause'];
type Layout = Omit<BlockLayout, 'subqueries'>;

const byNumber = (exprs: readonly (Expr | undefined)[]): Map<number, Subquery> =>
  new Map(subqueriesIn(exprs).map((subquery) => [selectNumber(subquery.query), subquery]));

export class BlockSubqueries {
  private readonly early = new Map<number, SubqueryPlan>();

  constructor(
    private readonly planner: QueryPlanner,
    private readonly block: Block,
    private readonly use: QueryUse,
    private readonly trace?: TraceList,
  ) {}

  /** Its cost cannot be weighed against a parent that has no plan yet, so it is not materialized. */
  planEarly(subquery: Subquery): SubqueryPlan {
    const number = selectNumber(subquery.query);
    let planned = this.early.get(number);
    if (!planned) {
      // A constant may since have replaced IN's left operand, yet MySQL still calls the subquery dependent.
      const dependent = isCorrelated((byNumber(blockExpressions(this.block)).get(number) ?? subquery).query);
      const plan = this.planner.planSubquery(subquery, { dependent }, this.trace);
      planned = { ...plan, subquery, clause: 'where', evaluated: true, optimizedAway: false };
      this.early.set(number, planned);
    }
    return planned;
  }

  planRest(layout: Layout): SubqueryPlan[] {
    const all = byNumber(blockExpressions(this.block));
    if (all.size === 0) return [];
    const live = byNumber(runTimeExpressions(layout));
    const clauses = this.clausesOf(all);
    // MySQL plans the last written first.
    return [...all]
      .sort(([a], [b]) => b - a)
      .map(([number, written]): SubqueryPlan => {
        const subquery = live.get(number) ?? written;
        const facts = { subquery, clause: clauses.get(number) ?? 'where', optimizedAway: !live.has(number) };
        const early = this.early.get(number);
        if (early) return { ...early, ...facts };
        const plan = isEmpty(layout)
          ? this.planner.skipSubquery(subquery)
          : this.planner.planSubquery(
              subquery,
              { parents: this.fanouts(layout, number), dependent: isCorrelated(written.query) },
              this.trace,
            );
        return { ...plan, ...facts, evaluated: false };
      })
      .reverse();
  }

  private clausesOf(all: ReadonlyMap<number, Subquery>): Map<number, Clause> {
    const { block } = this;
    const updates = this.use.kind === 'statement' && this.planner.context.statement.command === 'update';
    const clauses: [Clause, readonly (Expr | undefined)[]][] = [
      ['order', block.orderBy.map((key) => key.expr)],
      ['having', [block.having]],
      ['group', block.groupBy],
      ['where', [block.where, ...fromExpressions(block.from)]],
      [updates ? 'update' : 'select', block.select.map((item) => item.expr)],
    ];
    return new Map(
      clauses.flatMap(([clause, exprs]) =>
        [...byNumber(exprs).keys()].filter((number) => all.has(number)).map((number) => [number, clause] as const),
      ),
    );
  }

  private fanouts(layout: Layout, number: number): ParentFanout[] {
    const { block, join, rows, dependent, cacheable } = layout;
    const repeated = dependent || !cacheable;
    const outer = this.use.kind === 'subquery' && repeated ? (this.use.parents ?? []) : [];
    const own = { select: block.number, cacheable: !repeated };
    if (join.steps.every((step) => step.access.kind === 'const')) return [{ ...own, rows: 1 }, ...outer];
    const step = stepsOf(join).findLast(({ condition }) => byNumber([condition]).has(number));
    if (!step) return [{ ...own, rows }, ...outer];
    const previous: TableStep | undefined = join.steps[join.steps.indexOf(step) - 1];
    return [{ ...own, attachedTo: step.relation.alias, rows: step.rows * (previous?.prefixRows ?? 1) }, ...outer];
  }
}

/** An aggregate over no rows still gives one, whose subqueries have to run. */
function isEmpty({ message, ordering }: Layout): boolean {
  return message !== undefined && message !== 'No tables used' && ordering.grouping !== 'implicit';
}

function runTimeExpressions({ block, join }: Layout): (Expr | undefined)[] {
  const documents = tablesOf(block.from).map(({ source }) =>
    source.kind === 'json-table' ? source.document : undefined,
  );
  const read = stepsOf(join).flatMap(({ condition, access, source }) => [
    condition,
    ...(access.kind === 'lookup' ? access.keys.map((key) => key.value) : []),
    ...(source.kind === 'semijoin' ? source.select : []),
  ]);
  return [...blockExpressions({ ...block, from: [], where: join.precondition }), ...documents, ...read];
}
