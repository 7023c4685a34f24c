import type { Dataset } from '../dataset/dataset.js';
import type { StatementPlan } from '../plan/plan.js';
import type { Row } from '../values/value.js';
import { Execution, type ExecutionContext } from './execution.js';
import { bytesOfRow } from './runtime/meter.js';
import { Profiler, type Measured, type Measurement } from './runtime/profiler.js';
import { NO_ROW } from './runtime/registers.js';
import { TupleTable } from './runtime/tuple-table.js';

export interface ExecuteOptions extends Omit<ExecutionContext, 'settings'> {
  readonly dataset: Dataset;
  readonly maxRows: number;
  /** Milliseconds. With it every operator is counted and timed, and the query runs to its end. */
  readonly clock?: () => number;
}

export interface ExecutionResult {
  readonly rows: Row[];
  /** There were more than `maxRows`. */
  readonly truncated: boolean;
  /** Datasets never change: these are the rows that an UPDATE or DELETE matched, or that an INSERT would add. */
  readonly matchedRows?: number;
  /** An operator that never ran has no entry. */
  readonly actuals?: Map<Measured, Measurement>;
}

export function executePlan(plan: StatementPlan, options: ExecuteOptions): ExecutionResult {
  const profiler = options.clock && new Profiler(options.clock);
  const execution = new Execution(options.dataset, { ...options, settings: plan.statement.settings }, profiler);
  const result =
    plan.statement.command === 'select'
      ? selectRows(plan, execution, options.maxRows)
      : { rows: [], truncated: false, matchedRows: dryRun(plan, execution) };
  return profiler ? { ...result, actuals: profiler.actuals() } : result;
}

function selectRows(plan: StatementPlan, execution: Execution, maxRows: number): ExecutionResult {
  const query = execution.query(plan.query);
  const rows: Row[] = [];
  let truncated = false;
  query.run(() => {
    truncated = rows.length >= maxRows;
    if (truncated && !execution.profiler) return true;
    const row = query.columns.map((column) => column.read());
    if (truncated) return false;
    execution.meter.adjust(bytesOfRow(row));
    rows.push(row);
    return false;
  });
  return { rows, truncated };
}

function dryRun({ statement, query: plan }: StatementPlan, execution: Execution): number {
  const { storage, meter } = execution;
  const { command, targets } = statement;
  const [{ source }] = targets;
  if (plan.kind === 'block' && plan.message === 'Deleting all rows' && source.kind === 'base') {
    return storage.data(source.table).rowCount;
  }
  const query = execution.query(plan);
  if (command === 'insert' || command === 'replace') {
    let count = 0;
    query.run(() => {
      for (const column of query.columns) column.read();
      count++;
      return false;
    });
    return count;
  }
  const registers = targets.map((target) => storage.register(target.relation));
  const matched = new TupleTable(2, meter);
  query.run(() => {
    registers.forEach((register, target) => {
      matched.tuple[0] = target;
      matched.tuple[1] = register.row;
      if (register.row !== NO_ROW) matched.add();
    });
    return false;
  });
  return matched.size;
}
