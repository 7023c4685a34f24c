// One table's stack of operators: its access, its filter, and for a driving table perhaps a sort.
import type { Expr, SortKey } from '../../expressions/expression.js';
import { isFalse } from '../../expressions/properties.js';
import { subqueriesIn } from '../../expressions/walk.js';
import {
  fillEstimate,
  processedEstimate,
  rowsPassing,
  scanCost,
  sortEstimate,
  temporaryScanEstimate,
} from '../../plan/figures.js';
import type { Estimate, Materialize, Operator, ReadTable } from '../../plan/operator.js';
import type { QueryPlan, SubqueryPlan, TableStep } from '../../plan/plan.js';
import { isCorrelated } from '../../query/walk.js';
import { filtered } from './basic.js';

export interface TableSort {
  readonly keys: readonly SortKey[];
  readonly limit?: number;
  readonly rowIds: boolean;
  /** The block's subqueries, which the filter below a derived table's sort is charged for. */
  readonly subqueries: readonly SubqueryPlan[];
}

export function readTable(step: TableStep, rowCost: number, materialize?: Materialize): ReadTable {
  return { kind: 'read', step, materialize, estimate: readEstimate(step, rowCost, materialize?.estimate) };
}

function readEstimate(step: TableStep, rowCost: number, fill: Estimate | undefined): Estimate | undefined {
  if (step.source.kind === 'json-table') return undefined;
  const { access, rows } = step;
  const cost = scanCost(step, rowCost);
  if (!fill) return { rows, cost, startCost: access.kind === 'lookup' && access.type === 'const' ? 0 : undefined };
  if (access.kind === 'table-scan') return temporaryScanEstimate(fill);
  return { rows: fill.rows, shownRows: rows, cost: fill.cost + cost, startCost: fill.cost };
}

/** The operands of a set operation with no ORDER BY or LIMIT write straight into the derived table. */
export function materializeQuery(plan: QueryPlan): Materialize {
  const estimate =
    plan.kind === 'set' && plan.root === plan.combine
      ? fillEstimate(
          plan.operands.map((operand) => operand.root.estimate),
          plan.operation.operator,
        )
      : fillEstimate([plan.root.estimate]);
  return { kind: 'materialize', from: { plan }, estimate };
}

/** A materialized semijoin's row count is a whole number by the time its filter is priced. */
function withWholeRows(step: TableStep): TableStep {
  const rows = Math.trunc(step.rows);
  return rows === step.rows ? step : { ...step, rows, prefixRows: (step.prefixRows / step.rows) * rows };
}

export function filteredTable(read: ReadTable, conditions: readonly Expr[], rowCost: number): Operator {
  if (conditions.length === 0) return read;
  const { step } = read;
  const priced = step.source.kind === 'semijoin' ? withWholeRows(step) : step;
  const [rows, cost] = [rowsPassing(priced), scanCost(priced, rowCost)];
  if (conditions.some(isFalse)) {
    const estimate = { rows, cost, startCost: 0 };
    return { kind: 'zero-rows', reason: 'Impossible filter', relations: [step.relation], estimate };
  }
  return filtered(read, conditions, read.estimate && { rows, cost, startCost: read.estimate.startCost });
}

export function sortedTable(
  read: ReadTable,
  conditions: readonly Expr[],
  { subqueries, ...sort }: TableSort,
): Operator {
  if (!read.materialize || !read.estimate) {
    return { kind: 'sort', input: filtered(read, conditions), ...sort, distinct: false, estimate: read.estimate };
  }
  const { rows } = read.estimate;
  const tested = processedEstimate(read.estimate, rows);
  const input = filtered(read, conditions, {
    ...tested,
    cost: tested.cost + subqueryCost(conditions, subqueries, rows),
  });
  return { kind: 'sort', input, ...sort, distinct: false, estimate: sortEstimate(input.estimate, sort.limit) };
}

/** An independent scalar subquery is charged once, and any other for each row. */
function subqueryCost(conditions: readonly Expr[], planned: readonly SubqueryPlan[], rows: number): number {
  return subqueriesIn(conditions).reduce((cost, node) => {
    const plan = planned.find(({ subquery }) => subquery.query.number === node.query.number)?.plan;
    const runs = node.args.length === 0 && !isCorrelated(node.query) ? 1 : rows;
    return cost + runs * (plan?.root.estimate?.cost ?? 0);
  }, 0);
}
