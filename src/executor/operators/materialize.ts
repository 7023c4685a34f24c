import type { Relation } from '../../expressions/expression.js';
import type { Invalidate, Materialize, ReadTable } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { tooManyRows } from '../runtime/errors.js';
import { KeyTable } from '../runtime/key-table.js';
import { rowReader, storedAs, typesOf, type Field } from '../runtime/keys.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import type { TemporaryTable } from '../runtime/temporary-table.js';
import { jsonTableRows } from './json-table.js';

/** The fields as the relation's columns hold them. */
export const asColumnsOf = (relation: Relation, fields: readonly Field[]): Field[] =>
  relation.columns.map((column, i) => storedAs(fields[i], column.type));

/** Gives a function that brings a step's temporary table up to date. */
export function tableFiller({ step, materialize }: ReadTable, scope: Scope): () => void {
  const table = scope.storage.temporary(step.relation);
  const register = scope.storage.register(step.relation);
  if (step.source.kind === 'json-table') {
    const produce = jsonTableRows(step.source, step.relation, scope, (row) => table.append(row));
    return () => {
      table.beginFill(register.retained);
      produce();
    };
  }
  // A recursive reference is filled by its set operation.
  if (!materialize) return () => {};
  const produce = rowProducer(materialize, step, table, scope);
  const fill = (): number => {
    table.beginFill(register.retained);
    produce();
    return table.filledRows;
  };
  const measuredFill = scope.profiler?.measureFill(materialize, fill) ?? fill;
  return () => {
    if (table.stale) measuredFill();
  };
}

function rowProducer({ from }: Materialize, { relation, source }: TableStep, table: TemporaryTable, scope: Scope): Run {
  if ('plan' in from) {
    const query = scope.query(from.plan);
    const readRow = rowReader(asColumnsOf(relation, query.columns));
    const singleRow = source.kind === 'derived' && source.singleRow;
    const append: Sink = () => {
      if (singleRow && table.filledRows > 0) throw tooManyRows();
      table.append(readRow());
      return false;
    };
    return () => query.run(append);
  }
  const columns = asColumnsOf(
    relation,
    from.select.map((expr) => scope.field(expr)),
  );
  const readRow = rowReader(columns);
  const seen = new KeyTable(typesOf(columns), scope.meter);
  const { run } = scope.input(from.input, () => {
    const row = readRow();
    if (seen.addNew(row)) table.append(row);
    return false;
  });
  return () => {
    run();
    seen.clear();
    return false;
  };
}

export function invalidate({ input, relations }: Invalidate, scope: Scope, sink: Sink): Run {
  const tables = relations.map((relation) => scope.storage.temporary(relation));
  return scope.input(input, () => {
    for (const table of tables) table.stale = true;
    return sink();
  }).run;
}
