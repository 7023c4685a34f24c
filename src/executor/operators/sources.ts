// The operators that read no table's rows.
import type { CountRows, ValuesRows, ZeroRows } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { multiplyIntegers } from '../../values/integer.js';
import type { Integer } from '../../values/value.js';
import { rowsByLeaf } from '../access/partitions.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';

export function zeroRows({ relations }: ZeroRows, scope: Scope): Run {
  for (const relation of relations) scope.provide(scope.storage.register(relation));
  return () => false;
}

export function valuesRows({ rows }: ValuesRows, scope: Scope, sink: Sink): Run {
  const register = scope.provide(scope.valuesRow);
  return () =>
    rows.some((_, position) => {
      register.row = position;
      return sink();
    });
}

function rowCount({ table, source }: TableStep, scope: Scope): number {
  const data = scope.storage.data(table);
  const leaves = data.partitions();
  if (!leaves || source.kind !== 'base' || !source.partitions) return data.rowCount;
  const lists = rowsByLeaf(leaves);
  return source.partitions.reduce((count, leaf) => count + (lists[leaf]?.length ?? 0), 0);
}

export function countRows({ step, otherSteps, aggregates }: CountRows, scope: Scope, sink: Sink): Run {
  const count = [step, ...otherSteps].reduce<Integer>((rows, next) => multiplyIntegers(rows, rowCount(next, scope)), 1);
  const results = aggregates.map((aggregate) => scope.storage.result(aggregate));
  return () => {
    for (const result of results) result.set(count);
    return sink();
  };
}
