import type { Combine } from '../../plan/operator.js';
import type { QueryPlan, TableStep } from '../../plan/plan.js';
import { SqlError } from '../../support/errors.js';
import { storeValue } from '../../values/store.js';
import type { SqlType } from '../../values/types.js';
import type { Row } from '../../values/value.js';
import type { Field } from '../runtime/keys.js';
import type { Run, Scope } from '../runtime/scope.js';
import { TemporaryTable } from '../runtime/temporary-table.js';

/** Takes a row that is overwritten afterwards. Returns true to stop. */
export type RowSink = (row: Row) => boolean;
/** Yields an operand's rows in the result's types. */
export type Operand = (sink: RowSink) => boolean;

/** Only the anchor gives a recursive CTE its types, so later rows may not fit them. */
export function strictlyStored({ read, type }: Field, to: SqlType, place: number): Field {
  const store = () => {
    const { value, fit } = storeValue(read(), type, to);
    if (fit === 'cut' && to.kind === 'string') {
      throw new SqlError(
        1406,
        `A value is too long for column ${place} of the recursive CTE; widen it with CAST in the first SELECT`,
      );
    }
    if (fit.endsWith('range'))
      throw new SqlError(1264, `A value is out of range for column ${place} of the recursive CTE`);
    return value;
  };
  return { read: store, type: to };
}

const selfReferences = (plan: QueryPlan): TableStep[] =>
  plan.kind === 'block' ? plan.join.steps.filter((step) => step.source.kind === 'recursive') : [];

export const isRecursive = (plan: QueryPlan): boolean => selfReferences(plan).length > 0;

/** Runs the recursive operands on each round's new rows. Rows are yielded as they come, so a LIMIT can end it. */
export function recursion(
  { operands: plans }: Combine,
  operands: readonly Operand[],
  scope: Scope,
  deduplicated: (next: RowSink) => RowSink,
  stream: RowSink,
): Run {
  const anchors = operands.filter((_, i) => !isRecursive(plans[i]));
  const steps = operands.filter((operand) => !anchors.includes(operand));
  const inputs = plans.flatMap(selfReferences).map((step) => scope.storage.temporary(step.relation));
  const fresh = new TemporaryTable(scope.meter);
  const accept = deduplicated((row) => {
    fresh.append(row);
    return stream(row);
  });
  const depthLimit = scope.settings.cte_max_recursion_depth;
  return () => {
    fresh.clear();
    if (anchors.some((anchor) => anchor(accept))) return true;
    for (let depth = 1; fresh.rows.length > 0; depth++) {
      if (depth > depthLimit) {
        throw new SqlError(
          3636,
          `The recursive query was stopped after ${depth} iterations; raise cte_max_recursion_depth if it needs more`,
        );
      }
      for (const input of inputs) {
        input.beginFill(false);
        for (const row of fresh.rows) input.append(row);
      }
      fresh.clear();
      if (steps.some((step) => step(accept))) return true;
    }
    return false;
  };
}
