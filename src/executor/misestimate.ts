import type { Operator } from '../plan/operator.js';
import type { QueryPlan, StatementPlan } from '../plan/plan.js';
import { inputsOf, nestedPlans } from '../plan/walk.js';
import type { Measured, Measurement } from './runtime/profiler.js';

export interface Misestimate {
  readonly operator: Operator;
  /** The aliases of the tables below it. */
  readonly tables: readonly string[];
  /** Rows for each loop. */
  readonly estimatedRows: number;
  readonly actualRows: number;
  /** How many times too high or too low the estimate is, fewer than one row counting as one. */
  readonly factor: number;
}

const tablesBelow = (operator: Operator): string[] =>
  operator.kind === 'read' ? [operator.step.relation.alias] : inputsOf(operator).flatMap(tablesBelow);

const inputsFirst = (operator: Operator): Operator[] => [...inputsOf(operator).flatMap(inputsFirst), operator];

/** Of operators that are equally far off, the lowest is named, since those above inherit its error. */
export function worstMisestimate(
  plan: StatementPlan,
  actuals: ReadonlyMap<Measured, Measurement>,
): Misestimate | undefined {
  const plans = new Set<QueryPlan>([plan.query]);
  for (const parent of plans) for (const nested of nestedPlans(parent)) plans.add(nested);
  let worst: Misestimate | undefined;
  for (const operator of [...plans].reverse().flatMap(({ root }) => inputsFirst(root))) {
    const measured = actuals.get(operator);
    if (!operator.estimate || !measured) continue;
    const estimatedRows = operator.estimate.shownRows ?? operator.estimate.rows;
    const actualRows = measured.rows / measured.loops;
    // An operator that was stopped early may have had as many rows as estimated.
    if (measured.interrupted && actualRows < estimatedRows) continue;
    const ratio = Math.max(1, estimatedRows) / Math.max(1, actualRows);
    const factor = Math.max(ratio, 1 / ratio);
    if (factor > (worst?.factor ?? 1))
      worst = { operator, tables: tablesBelow(operator), estimatedRows, actualRows, factor };
  }
  return worst;
}
