// The measure of work. Demand flows down the operator tree: each operator is told how often it runs and what share of
// its rows is wanted. LIMIT and semijoins lower that share; sorts, hash tables and temporary tables need every row.
import type { Expr } from '../../expressions/expression.js';
import { hasSubquery } from '../../expressions/properties.js';
import { subqueriesIn } from '../../expressions/walk.js';
import type { Buffer, Combine, Filter, HashJoin, Operator, ReadTable, Sort } from '../../plan/operator.js';
import type { BlockPlan, QueryPlan, StatementPlan, SubqueryPlan, TableStep } from '../../plan/plan.js';
import { blockPlansOf, inputsOf } from '../../plan/walk.js';
import type { Settings } from '../../settings/settings.js';
import { openConditions, RowCounts, sourceOf } from './row-counts.js';
import type { Selectivity } from './selectivity.js';
import { pageWork } from './table-reads.js';

/** What the statement asks of one table. */
export interface TableUse {
  readonly passes: number;
  /** The rows visited in all passes together, after any early stop. */
  readonly fetched: number;
  /** The share of them that meets the table's conditions. */
  readonly keptShare: number;
}

export interface Work {
  /** In the units of MySQL's costs: a row is 0.1, and a cached page 0.25. */
  readonly total: number;
  readonly resultRows: number;
  readonly tables: ReadonlyMap<TableStep, TableUse>;
  /** The rows that go into each sort, in all its runs together. */
  readonly sorts: ReadonlyMap<Sort, number>;
  readonly subqueries: ReadonlyMap<SubqueryPlan, { readonly runs: number; readonly work: number }>;
}

/** Comparing two packed sort keys, as a fraction of `key_compare_cost`. */
const SORT_COMPARE_SHARE = 0.2;

const dependsOnOuterRows = (plan: QueryPlan): boolean =>
  plan.kind === 'block' ? plan.dependent || !plan.cacheable : plan.operands.some(dependsOnOuterRows);

class WorkMeter implements Work {
  total = 0;
  readonly resultRows: number;
  readonly tables = new Map<TableStep, TableUse>();
  readonly sorts = new Map<Sort, number>();
  readonly subqueries = new Map<SubqueryPlan, { runs: number; work: number }>();
  private readonly rows: RowCounts;
  private readonly filled = new Set<Operator>();
  /** The plan being charged, and how often it runs. */
  private current: { readonly plan: QueryPlan; readonly runs: number };

  constructor(
    plan: QueryPlan,
    private readonly selectivity: Selectivity,
    private readonly settings: Settings,
  ) {
    this.rows = new RowCounts(selectivity, settings);
    this.resultRows = this.rows.of(plan.root);
    this.current = { plan, runs: 1 };
    this.chargePlan(plan, 1, 1);
    for (const block of blockPlansOf(plan)) this.chargeConstTables(block);
  }

  /** They are read while planning, and so have no operator. */
  private chargeConstTables({ join }: BlockPlan): void {
    for (const { source, access } of join.steps) {
      if (access.kind !== 'const') continue;
      if (source.kind === 'derived') this.chargePlan(source.plan, 1, 1);
      if (source.kind === 'base')
        this.total += pageWork(source.statistics, this.settings) + this.settings.row_evaluate_cost;
    }
  }

  private chargePlan(plan: QueryPlan, runs: number, share: number): void {
    const around = this.current;
    this.current = { plan, runs };
    this.charge(plan.root, runs, share);
    for (const subquery of plan.subqueries) {
      if (this.subqueries.has(subquery)) continue;
      const rows = subquery.clause === 'select' ? share * this.rows.of(plan.root) : this.rowsBeforeOrdering(plan.root);
      this.chargeSubquery(subquery, runs * rows);
    }
    this.current = around;
  }

  private rowsBeforeOrdering(operator: Operator): number {
    const reduces = ['limit', 'sort', 'buffer', 'hash-aggregate', 'stream-aggregate'].includes(operator.kind);
    return reduces ? this.rowsBeforeOrdering(inputsOf(operator)[0]) : this.rows.of(operator);
  }

  private chargeSubquery(subquery: SubqueryPlan, evaluations: number): void {
    const { plan, strategy } = subquery;
    const before = this.total;
    const runs = strategy !== 'materialize' && dependsOnOuterRows(plan) ? evaluations : 1;
    const stopsAtOneRow = strategy !== 'materialize' && ['exists', 'in', 'any'].includes(subquery.subquery.form);
    this.chargePlan(plan, runs, stopsAtOneRow ? this.shareOf(1, plan.root) : 1);
    if (strategy === 'materialize') this.chargeTemporary(1, this.rows.of(plan.root) + evaluations);
    this.subqueries.set(subquery, { runs, work: this.total - before });
  }

  private chargeSubqueriesIn(conditions: readonly Expr[], rows: number): void {
    const found = subqueriesIn(conditions);
    if (found.length === 0) return;
    const evaluations = rows * this.selectivity.of(conditions.filter((condition) => !hasSubquery(condition)));
    for (const subquery of this.current.plan.subqueries) {
      const isUsed = found.some(({ query }) => query.number === subquery.subquery.query.number);
      if (isUsed && !this.subqueries.has(subquery)) this.chargeSubquery(subquery, evaluations);
    }
  }

  private chargeTemporary(runs: number, rows: number): void {
    this.total += runs * (this.settings.memory_temptable_create_cost + rows * this.settings.memory_temptable_row_cost);
  }

  /** The share of an operator's rows that holds its first `wanted`. */
  private shareOf(wanted: number, operator: Operator): number {
    const rows = this.rows.of(operator);
    return rows > wanted ? wanted / rows : 1;
  }

  private charge(operator: Operator, runs: number, share: number): void {
    switch (operator.kind) {
      case 'single-row':
      case 'zero-rows':
      case 'values':
        return;
      case 'read':
        return this.chargeRead(operator, runs, share);
      case 'count-rows':
        for (const step of [operator.step, ...operator.otherSteps]) this.chargeRead({ kind: 'read', step }, runs, 1);
        return;
      case 'filter':
        return this.chargeFilter(operator, runs, share);
      case 'nested-loop':
      case 'batched-key-join': {
        const { join, outer, inner } = operator;
        this.charge(outer, runs, share);
        const innerShare = join === 'semi' || join === 'anti' ? this.shareOf(1, inner) : 1;
        return this.charge(inner, Math.min(runs * share * this.rows.of(outer), 2 ** 64), innerShare);
      }
      case 'hash-join':
        return this.chargeHashJoin(operator, runs, share);
      case 'sort':
        return this.chargeSort(operator, runs);
      case 'limit':
        return this.charge(
          operator.input,
          runs,
          this.shareOf(share * operator.count + operator.offset, operator.input),
        );
      case 'stream-aggregate':
        return this.charge(operator.input, runs, operator.implicit ? 1 : share);
      case 'hash-aggregate':
        this.chargeTemporary(runs, this.rows.of(operator.input) + this.rows.of(operator));
        return this.charge(operator.input, runs, 1);
      case 'buffer':
        return this.chargeBuffer(operator, runs, share);
      case 'weedout':
      case 'window':
        this.chargeTemporary(runs, share * this.rows.of(operator.input));
        return this.charge(operator.input, runs, share);
      case 'skip-duplicates':
      case 'invalidate':
        return this.charge(operator.input, runs, share);
      case 'combine':
        return this.chargeCombine(operator, runs, share);
    }
  }

  private chargeRead(read: ReadTable, runs: number, share: number): void {
    const { step, materialize } = read;
    const { fetched, rows, startWork, rowsWork } = this.rows.pass(read);
    this.total += runs * (startWork + share * rowsWork);
    this.tables.set(step, {
      passes: runs,
      fetched: runs * share * fetched,
      keptShare: fetched > 0 ? rows / fetched : 1,
    });
    if (!materialize || this.filled.has(sourceOf(materialize))) return;

    const { from } = materialize;
    const isLateral = step.source.kind === 'derived' && step.source.lateral;
    const fills = isLateral ? runs : 'plan' in from && dependsOnOuterRows(from.plan) ? this.current.runs : 1;
    this.filled.add(sourceOf(materialize));
    this.chargeTemporary(fills, this.rows.of(sourceOf(materialize)));
    if ('plan' in from) this.chargePlan(from.plan, fills, 1);
    else this.charge(from.input, fills, 1);
  }

  private chargeFilter(filter: Filter, runs: number, share: number): void {
    const { input } = filter;
    const rows = this.rows.of(input);
    this.charge(input, runs, share);
    this.chargeSubqueriesIn(openConditions(filter), runs * share * rows);
    if (input.kind !== 'read' || rows === 0) return;
    const use = this.tables.get(input.step);
    if (use) this.tables.set(input.step, { ...use, keptShare: (use.keptShare * this.rows.of(filter)) / rows });
  }

  private chargeHashJoin(join: HashJoin, runs: number, share: number): void {
    const probes = runs * share * this.rows.of(join.probe);
    const bucket = this.rows.bucketRows(join);
    const stopsAtMatch = (join.join === 'semi' || join.join === 'anti') && join.extraConditions.length === 0;
    const pairs = probes * (stopsAtMatch ? Math.min(1, bucket) : bucket);
    this.charge(join.build, runs, 1);
    this.charge(join.probe, runs, share);
    this.chargeTemporary(runs, this.rows.of(join.build));
    this.total += (probes + pairs) * this.settings.key_compare_cost;
    this.chargeSubqueriesIn(join.extraConditions, pairs);
  }

  private chargeSort(sort: Sort, runs: number): void {
    const rows = this.rows.of(sort.input);
    const comparisonsPerRow = Math.log2(Math.max(2, Math.min(rows, sort.limit ?? Infinity)));
    const { row_evaluate_cost: rowWork, key_compare_cost: compareWork } = this.settings;
    this.total += runs * rows * (rowWork + comparisonsPerRow * compareWork * SORT_COMPARE_SHARE);
    this.sorts.set(sort, runs * rows);
    this.charge(sort.input, runs, 1);
  }

  private chargeBuffer(buffer: Buffer, runs: number, share: number): void {
    if (buffer.streaming) return this.charge(buffer.input, runs, share);
    const filledShare = this.shareOf(buffer.limit ?? Infinity, buffer);
    this.chargeTemporary(runs, filledShare * this.rows.of(buffer.input));
    this.charge(buffer.input, runs, filledShare);
  }

  private chargeCombine({ operands, materialized }: Combine, runs: number, share: number): void {
    operands.forEach((operand, at) => {
      if (at < materialized) this.chargeTemporary(runs, this.rows.of(operand.root));
      this.chargePlan(operand, dependsOnOuterRows(operand) ? runs : Math.min(1, runs), at < materialized ? 1 : share);
    });
  }
}

export const measureWork = ({ query, statement }: StatementPlan, selectivity: Selectivity): Work =>
  new WorkMeter(query, selectivity, statement.settings);
