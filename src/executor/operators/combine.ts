import type { Combine } from '../../plan/operator.js';
import type { QueryPlan, TableStep } from '../../plan/plan.js';
import { SqlError } from '../../support/errors.js';
import { storeValue } from '../../values/store.js';
import type { SqlType } from '../../values/types.js';
import type { Row } from '../../values/value.js';
import { KeyTable } from '../runtime/key-table.js';
import { rowReader, type Field } from '../runtime/keys.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { TemporaryTable } from '../runtime/temporary-table.js';
import { NOT_FOUND } from '../runtime/tuple-table.js';
import { asColumnsOf } from './materialize.js';

/** Takes a row that is overwritten afterwards. Returns true to stop. */
type RowSink = (row: Row) => boolean;
/** Yields an operand's rows in the result's types. */
type Operand = (sink: RowSink) => boolean;

function compileOperand(plan: QueryPlan, { operation }: Combine, scope: Scope): Operand {
  const query = scope.query(plan);
  const { columns } = operation.relation;
  const fields =
    selfReferences(plan).length > 0
      ? columns.map((column, i) => strictlyStored(query.columns[i], column.type, i + 1))
      : asColumnsOf(operation.relation, query.columns);
  const readRow = rowReader(fields);
  return (sink) => query.run(() => sink(readRow()));
}

/** Only the anchor gives a recursive CTE its types, so later rows may not fit them. */
function strictlyStored({ read, type }: Field, to: SqlType, place: number): Field {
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

export function combine(operator: Combine, scope: Scope, sink: Sink): Run {
  const { operation, materialized } = operator;
  const { relation } = operation;
  const table = scope.storage.temporary(relation);
  const register = scope.provide(scope.storage.register(relation));
  const operands = operator.operands.map((plan) => compileOperand(plan, operator, scope));
  const keys = new KeyTable(
    relation.columns.map((column) => column.type),
    scope.meter,
  );
  const yieldRow = (rowId: number): boolean => {
    scope.meter.step();
    register.row = rowId;
    return sink();
  };
  const stream: RowSink = (row) => {
    if (!register.retained) table.clear();
    return yieldRow(table.append(row));
  };
  const store: RowSink = (row) => table.append(row) < 0;
  const distinctCount = operation.distinct.lastIndexOf(true) + 1;
  const unionOf = (position: number, next: RowSink): RowSink =>
    position < distinctCount ? (row) => keys.addNew(row) && next(row) : next;

  let produce: Run;
  if (operation.operator === 'intersect' || operation.operator === 'except') {
    produce = () => countedRows(operator, operands, keys, table).some(yieldRow);
  } else if (operator.operands.some((plan) => selfReferences(plan).length > 0)) {
    produce = recursion(operator, operands, scope, (next) => unionOf(0, next), stream);
  } else {
    produce = () => {
      operands.slice(0, materialized).forEach((operand, i) => operand(unionOf(i, store)));
      if (table.rows.some((_, rowId) => yieldRow(rowId))) return true;
      return operands.some((operand, i) => i >= materialized && operand(unionOf(i, stream)));
    };
  }
  return () => {
    table.clear();
    const stopped = produce();
    keys.clear();
    return stopped;
  };
}

/** INTERSECT and EXCEPT: the ids of the first operand's distinct rows, each as often as it is in the result. */
function countedRows(
  { operation }: Combine,
  operands: readonly Operand[],
  keys: KeyTable,
  table: TemporaryTable,
): number[] {
  let counts: number[] = [];
  operands[0]((row) => {
    const number = keys.add(row);
    if (number === counts.length) table.append(row);
    counts[number] = (counts[number] ?? 0) + 1;
    return false;
  });
  for (let position = 1; position < operands.length; position++) {
    const others = counts.map(() => 0);
    operands[position]((row) => {
      const number = keys.find(row);
      if (number !== NOT_FOUND) others[number]++;
      return false;
    });
    const most = operation.distinct[position] ? 1 : Infinity;
    counts = counts.map((count, number) =>
      operation.operator === 'intersect'
        ? Math.min(count, most, others[number])
        : Math.max(0, Math.min(count, most) - others[number]),
    );
  }
  return counts.flatMap((count, rowId) => Array.from({ length: count }, () => rowId));
}

/** Runs the recursive operands on each round's new rows. Rows are yielded as they come, so a LIMIT can end it. */
function recursion(
  { operands: plans }: Combine,
  operands: readonly Operand[],
  scope: Scope,
  deduplicated: (next: RowSink) => RowSink,
  stream: RowSink,
): Run {
  const anchors = operands.filter((_, i) => selfReferences(plans[i]).length === 0);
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
