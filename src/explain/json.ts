// The document of EXPLAIN FORMAT=JSON.
import type { PrintStyle } from '../expressions/print.js';
import { subqueriesIn } from '../expressions/walk.js';
import type {
  BlockPlan,
  DerivedRows,
  JoinSequence,
  QueryPlan,
  SetPlan,
  StatementPlan,
  SubqueryPlan,
  TableStep,
} from '../plan/plan.js';
import { derivedTablesOf, firstBlockPlan, stepsOf } from '../plan/walk.js';
import { keyBytes } from '../values/type-info.js';
import {
  insertTarget,
  isCacheable,
  isDependent,
  isRecursive,
  numberOf,
  planlessMessage,
  resultTableName,
} from './blocks.js';
import { clausesOf } from './json-clauses.js';
import { jsonObject, tableFields, type JsonObject } from './json-table.js';
import { costText } from './numbers.js';
import { PlanIndex } from './plan-index.js';
import { partitionNames } from './step-columns.js';
import { jsonStyle, MATERIALIZED_TABLE } from './styles.js';

type Strategy = SubqueryPlan['strategy'];

const SUBQUERY_LISTS = {
  select: 'select_list_subqueries',
  update: 'update_value_subqueries',
  having: 'having_subqueries',
  where: 'optimized_away_subqueries',
  order: 'order_by_subqueries',
  group: 'group_by_subqueries',
} as const;

export const explainJson = (plan: StatementPlan): JsonObject => new JsonWriter(plan).document();

const attachedTo = ({ condition }: TableStep, { subquery }: SubqueryPlan): boolean =>
  condition !== undefined && subqueriesIn([condition]).some(({ query }) => query.number === subquery.query.number);

class JsonWriter {
  private readonly index: PlanIndex;
  private readonly style: PrintStyle;

  constructor(private readonly plan: StatementPlan) {
    this.index = new PlanIndex(plan);
    this.style = jsonStyle(this.index);
  }

  document(): JsonObject {
    const { query, statement } = this.plan;
    const target = insertTarget(this.plan);
    if (!target) return { query_block: this.query(query) };
    const buffered = query.kind === 'block' && query.finishing.buffer.temporary;
    const table = jsonObject({
      [statement.command]: true,
      select_id: buffered ? 1 : undefined,
      table_name: target.name,
      partitions: partitionNames(target.table, target.partitions),
      access_type: 'ALL',
    });
    if (target.fromValues) {
      return {
        query_block: jsonObject({ select_id: 1, table, insert_values_subqueries: this.subqueries(query.subqueries) }),
      };
    }
    const { select_id, cost_info, ...source } = this.query(query);
    return { query_block: jsonObject({ select_id, cost_info, table, insert_from: source }) };
  }

  private query(plan: QueryPlan, strategy?: Strategy): JsonObject {
    return plan.kind === 'set' ? this.set(plan) : this.block(plan, strategy);
  }

  private nestedQuery(plan: QueryPlan, strategy?: Strategy): JsonObject {
    const dependent = isDependent(plan);
    return { dependent, cacheable: !dependent && isCacheable(plan), query_block: this.query(plan, strategy) };
  }

  private set(plan: SetPlan): JsonObject {
    const { operation, operands, combine } = plan;
    const hasTable = combine.materialized > 0;
    const result = jsonObject({
      using_temporary_table: hasTable,
      select_id: hasTable ? operation.number : undefined,
      table_name: hasTable ? resultTableName(plan) : undefined,
      access_type: hasTable ? 'ALL' : undefined,
      using_filesort: operation.orderBy.length > 0 || undefined,
      query_specifications: operands.map((operand) =>
        operand.kind === 'set' ? this.set(operand) : this.nestedQuery(operand),
      ),
    });
    return jsonObject({
      [`${operation.operator ?? 'unary'}_result`]: result,
      order_by_subqueries: this.subqueries(plan.subqueries),
    });
  }

  private isSingleTable(plan: BlockPlan): boolean {
    return this.plan.statement.singleTable && plan === this.plan.query;
  }

  private block(plan: BlockPlan, strategy?: Strategy): JsonObject {
    const message = planlessMessage(plan);
    const singleTable = this.isSingleTable(plan);
    const head = jsonObject({
      select_id: plan.block.number,
      recursive: isRecursive(plan) || undefined,
      cost_info: message || singleTable ? undefined : { query_cost: costText(plan.queryCost) },
      message,
    });
    const clauses = message ? [] : clausesOf(plan, singleTable && this.plan.buffersRows);
    const lists = this.subqueryLists(plan);
    const { order_by_subqueries, group_by_subqueries, ...others } = lists;
    let body = { ...(message ? this.unreadTables(plan) : this.join(plan, plan.join, strategy)), ...others };
    const unplaced: Partial<JsonObject> = { order_by_subqueries, group_by_subqueries };
    for (const { name, fields } of clauses.reverse()) {
      const list =
        name === 'ordering_operation' ? 'order_by_subqueries' : name === 'grouping_operation' && 'group_by_subqueries';
      body = { [name]: jsonObject({ ...fields, ...body, ...(list && { [list]: unplaced[list] }) }) };
      if (list) unplaced[list] = undefined;
    }
    return jsonObject({ ...head, ...body, ...unplaced });
  }

  /** The subqueries that no table's condition holds, by the name of their list. */
  private subqueryLists(plan: BlockPlan): JsonObject {
    const steps = planlessMessage(plan) ? [] : stepsOf(plan.join);
    const unattached = plan.subqueries.filter((subquery) => !steps.some((step) => attachedTo(step, subquery)));
    const listOf = (subquery: SubqueryPlan): string => {
      const { clause, optimizedAway } = subquery;
      const gone = optimizedAway || planlessMessage(plan) !== undefined;
      return SUBQUERY_LISTS[gone ? 'where' : clause];
    };
    return jsonObject(
      Object.fromEntries(
        Object.values(SUBQUERY_LISTS).map((name) => [
          name,
          this.subqueries(unattached.filter((one) => listOf(one) === name)),
        ]),
      ),
    );
  }

  /** Last written first. */
  private subqueries(subqueries: readonly SubqueryPlan[]): JsonObject[] {
    return subqueries.toReversed().map(({ plan, strategy }) => {
      if (strategy !== 'materialize') return this.nestedQuery(plan, strategy);
      const { select } = firstBlockPlan(plan).block;
      const table = {
        table_name: MATERIALIZED_TABLE,
        access_type: 'eq_ref',
        key: '<auto_key>',
        key_length: String(select.reduce((sum, { expr }) => sum + keyBytes(expr.type) + Number(expr.nullable), 0)),
        rows_examined_per_scan: 1,
        // MySQL still reports what was true while the subquery held IN's injected conditions.
        materialized_from_subquery: {
          using_temporary_table: true,
          dependent: true,
          cacheable: false,
          query_block: this.query(plan),
        },
      };
      return { table };
    });
  }

  private unreadTables(plan: BlockPlan): JsonObject {
    const tables = derivedTablesOf(plan).map((derived) => ({
      table: { materialized_from_subquery: this.derived(derived) },
    }));
    return tables.length > 1 ? { nested_loop: tables } : { ...tables[0] };
  }

  private derived(derived: DerivedRows): JsonObject {
    const { plan } = derived;
    if (!this.index.showsBody(derived)) return { sharing_temporary_table_with: { select_id: numberOf(plan) } };
    return {
      using_temporary_table: true,
      dependent: isDependent(plan),
      cacheable: isCacheable(plan),
      query_block: this.query(plan),
    };
  }

  /** A weedout's tables are wrapped in an object of their own. */
  private join(plan: BlockPlan, join: JoinSequence, strategy?: Strategy): JsonObject {
    const loop = (items: JsonObject[]): JsonObject => (items.length === 1 ? items[0] : { nested_loop: items });
    const tables = join.steps.map((_, at): JsonObject => ({ table: this.table(plan, join, at, strategy) }));
    const weedouts = join.spans.filter((span) => span.kind === 'weedout').sort((a, b) => b.first - a.first);
    for (const { first, last } of weedouts) {
      const inside = loop(tables.slice(first, last + 1));
      tables.splice(first, last - first + 1, { duplicates_removal: { using_temporary_table: true, ...inside } });
    }
    return loop(tables);
  }

  private table(plan: BlockPlan, join: JoinSequence, at: number, strategy?: Strategy): JsonObject {
    const { statement, buffersRows } = this.plan;
    const step = join.steps[at];
    const singleTable = this.isSingleTable(plan);
    const written = this.index.isTarget(step.relation);
    return jsonObject({
      [statement.command]: written || undefined,
      ...tableFields({ plan, join, at, style: this.style, strategy, singleTable, statement: this.plan }),
      ...(singleTable && buffersRows && plan.block.orderBy.length === 0 && { using_temporary_table: 'for update' }),
      message: plan.message,
      attached_subqueries: this.subqueries(plan.subqueries.filter((subquery) => attachedTo(step, subquery))),
      materialized_from_subquery: this.materialization(plan, step),
    });
  }

  private materialization(plan: BlockPlan, { source }: TableStep): JsonObject | undefined {
    if (source.kind === 'derived') return this.derived(source);
    if (source.kind !== 'semijoin') return undefined;
    return { using_temporary_table: true, query_block: this.join(plan, source.join) };
  }
}
