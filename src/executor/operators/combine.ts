import type { Combine } from '../../plan/operator.js';
import type { QueryPlan } from '../../plan/plan.js';
import { KeyTable } from '../runtime/key-table.js';
import { rowReader } from '../runtime/keys.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import type { TemporaryTable } from '../runtime/temporary-table.js';
import { NOT_FOUND } from '../runtime/tuple-table.js';
import { asColumnsOf } from './materialize.js';
import { isRecursive, recursion, strictlyStored, type Operand, type RowSink } from './recursion.js';

function compileOperand(plan: QueryPlan, { operation }: Combine, scope: Scope): Operand {
  const query = scope.query(plan);
  const { columns } = operation.relation;
  const fields = isRecursive(plan)
    ? columns.map((column, i) => strictlyStored(query.columns[i], column.type, i + 1))
    : asColumnsOf(operation.relation, query.columns);
  const readRow = rowReader(fields);
  return (sink) => query.run(() => sink(readRow()));
}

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
  const store: RowSink = (row) => {
    table.append(row);
    return false;
  };
  const distinctCount = operation.distinct.lastIndexOf(true) + 1;
  const unionOf = (position: number, next: RowSink): RowSink =>
    position < distinctCount ? (row) => keys.addNew(row) && next(row) : next;

  let produce: Run;
  if (operation.operator === 'intersect' || operation.operator === 'except') {
    produce = () => countedRows(operator, operands, keys, table).some(yieldRow);
  } else if (operator.operands.some(isRecursive)) {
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
