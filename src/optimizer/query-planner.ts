import type { Table } from '../catalog/catalog.js';
import type { Relation, Subquery } from '../expressions/expression.js';
import { subqueriesIn } from '../expressions/walk.js';
import type { QueryPlan, SetPlan, StatementPlan, SubqueryPlan } from '../plan/plan.js';
import type { Block, Query, SetOperation } from '../query/query.js';
import type { TraceList } from '../trace/trace.js';
import type { Row } from '../values/value.js';
import { BlockPlanner } from './block-planner.js';
import type { PlanningContext } from './context.js';
import { temporaryScanCost } from './cost/join-costs.js';
import { insertedPartitions } from './insert-partitions.js';
import { buildSetPlan } from './operators/set.js';
import { mustBufferRows } from './single-table-change.js';
import type { ParentFanout } from './subqueries/in-strategy.js';
import type { Materialization } from './tables/derived-tables.js';
import { type ColumnNeeds, readColumnsOf } from './tables/read-columns.js';

/** Where a query stands in its statement. */
export interface QueryUse {
  readonly kind: 'statement' | 'derived' | 'subquery';
  readonly isSetOperand?: boolean;
  /** How often the enclosing blocks evaluate a subquery. Absent if they have no plan yet. */
  readonly parents?: readonly ParentFanout[];
  /** It was correlated as written. */
  readonly dependent?: boolean;
  /** The enclosing block is empty, so this query never runs. */
  readonly skipped?: boolean;
  /** It is the full-text search that answers a COUNT(*) while planning. */
  readonly searches?: boolean;
}

type PlannedSubquery = Pick<SubqueryPlan, 'plan' | 'strategy'>;

export function planStatement(context: PlanningContext, trace?: TraceList): StatementPlan {
  const { statement } = context;
  const query = new QueryPlanner(context).plan(statement.query, { kind: 'statement' }, trace);
  const step = statement.singleTable && query.kind === 'block' && !query.message ? query.join.steps[0] : undefined;
  const buffersRows = step !== undefined && query.kind === 'block' && mustBufferRows(statement, step, query.ordering);
  return { statement, query, buffersRows, insertPartitions: insertedPartitions(statement) };
}

/** Plans the queries of one statement, and holds what they share. */
export class QueryPlanner {
  readonly readColumns: ReadonlyMap<Relation, ColumnNeeds>;
  /** By CTE id. */
  readonly sharedTables = new Map<number, Materialization>();
  /** Those of the blocks opened so far. */
  readonly baseTables = new Map<Relation, Table>();
  readonly constRelations = new Set<Relation>();
  /** The const tables' rows by relation id; null where one is NULL-complemented. An assumed row has no entry. */
  readonly constRows = new Map<number, Row | null>();
  /** The rows of the operands before the one being planned, which a recursive reference is taken to hold. */
  rowsBeforeOperand = 0;

  constructor(readonly context: PlanningContext) {
    this.readColumns = readColumnsOf(context.statement);
  }

  plan(query: Query, use: QueryUse, trace?: TraceList): QueryPlan {
    return query.kind === 'block' ? this.blockPlanner(query, use, trace).plan() : this.planSet(query, use, trace);
  }

  planSubquery(
    { query }: Subquery,
    facts: Pick<QueryUse, 'parents' | 'dependent'>,
    trace?: TraceList,
  ): PlannedSubquery {
    const use = { kind: 'subquery', ...facts } as const;
    if (query.kind === 'set') return { plan: this.planSet(query, use, trace), strategy: 'rerun' };
    const planner = this.blockPlanner(query, use, trace);
    return { plan: planner.plan(), strategy: planner.strategy };
  }

  skipSubquery({ query }: Subquery): PlannedSubquery {
    return { plan: this.plan(query, { kind: 'subquery', skipped: true }), strategy: 'rerun' };
  }

  private blockPlanner(block: Block, use: QueryUse, trace?: TraceList): BlockPlanner {
    this.context.budget.checkTime();
    const steps = trace?.item()?.object('join_optimization', { 'select#': block.number })?.list('steps');
    return new BlockPlanner(this, block, use, steps);
  }

  private planSet(operation: SetOperation, use: QueryUse, trace?: TraceList): SetPlan {
    let rows = 0;
    const operands = operation.operands.map((operand) => {
      this.rowsBeforeOperand = rows;
      const plan = this.plan(operand, { ...use, isSetOperand: true }, trace);
      rows += plan.rows;
      return plan;
    });
    const subqueries = subqueriesIn(operation.orderBy.map((key) => key.expr)).map((subquery): SubqueryPlan => ({
      ...this.planSubquery(subquery, {}, trace),
      subquery,
      clause: 'order',
      evaluated: false,
      optimizedAway: false,
    }));
    if (trace && hasResultBlock(operation)) traceResultBlock(operation, this.context, trace);
    return buildSetPlan(operation, operands, subqueries, this.context, use.kind);
  }
}

const hasResultBlock = ({ operator, distinct, orderBy }: SetOperation): boolean =>
  operator !== 'union' || orderBy.length > 0 || distinct.includes(true);

/** The block that reads a set operation's result has no choice to make: it scans a table that is still empty. */
function traceResultBlock({ number }: SetOperation, { settings }: PlanningContext, trace: TraceList): void {
  const table = '``';
  const cost = temporaryScanCost(settings, 0);
  const path = { rows_to_scan: 0, access_type: 'scan', resulting_rows: 0, cost, chosen: true };
  const plan = {
    plan_prefix: [],
    table,
    best_access_path: { considered_access_paths: [path] },
    rows_for_plan: 0,
    cost_for_plan: cost,
    chosen: true,
  };
  const steps = [
    { rows_estimation: [{ table, table_scan: { rows: 0, cost } }] },
    { considered_execution_plans: [plan] },
  ];
  trace.item({ join_optimization: { 'select#': number, steps } });
}
