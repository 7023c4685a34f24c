import type { Operator } from '../../plan/operator.js';
import type { JoinSequence } from '../../plan/plan.js';
import { inputsOf } from '../../plan/walk.js';
import type { TraceFields, TraceList } from '../../trace/trace.js';
import { drivingPosition } from './join.js';

/** Writes the `considering_tmp_tables` step: a block's temporary tables and sorts, in the order that rows meet them. */
export function traceTemporaryTables(trace: TraceList, root: Operator, join: JoinSequence): void {
  if (drivingPosition(join) === join.steps.length) return;
  const entries = trace.item()?.list('considering_tmp_tables');
  let position = join.steps.length;
  const addTable = (fields: TraceFields): void =>
    entries?.push({ adding_tmp_table_in_plan_at_position: position++, ...fields });

  const visit = (operator: Operator, parent?: Operator): void => {
    if (operator.kind !== 'read') for (const input of inputsOf(operator)) visit(input, operator);
    if (operator.kind === 'sort') {
      const entry = { adding_sort_to_table: sortedTableName(operator.input) };
      entries?.push(parent?.kind === 'window' ? { filesort: entry } : entry);
    } else if (operator.kind === 'hash-aggregate') {
      addTable({ write_method: 'continuously_update_group_row' });
    } else if (operator.kind === 'window') {
      addTable({ cause: 'output_for_window_functions', write_method: 'write_all_rows' });
    } else if (operator.kind === 'buffer' && operator.input.kind !== 'window') {
      addTable({
        write_method: operator.input.kind === 'stream-aggregate' ? 'write_group_row_when_complete' : 'write_all_rows',
        reading_from_table_eliminates_duplicates: parent?.kind === 'sort' && parent.distinct ? true : undefined,
      });
    }
  };
  visit(root);
}

function sortedTableName(input: Operator): string {
  if (input.kind === 'filter') return sortedTableName(input.input);
  return input.kind === 'read' ? input.step.relation.alias : '<temporary>';
}
