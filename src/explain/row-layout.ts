// Which columns of a table the server reads, and how wide its row buffer is.
import type { BlockPlan, JoinSequence, TableStep } from '../plan/plan.js';
import { columnName } from './styles.js';

/** The columns with which INTERSECT and EXCEPT keep count of each row. */
const COUNTING_COLUMNS = ['<hash_field>', '<set counter>'];
const COUNTING_COLUMN_BYTES = 8;
/** Room that every temporary table's buffer has for a row's hash. */
const HASH_BYTES = 4;

function countingColumns({ source }: TableStep): readonly string[] {
  if (source.kind !== 'derived' || source.plan.kind !== 'set' || source.plan.root !== source.plan.combine) return [];
  return source.plan.operation.operator === 'union' ? [] : COUNTING_COLUMNS;
}

export function rowWidth(step: TableStep): number {
  const extra = step.source.kind === 'base' ? 0 : HASH_BYTES + countingColumns(step).length * COUNTING_COLUMN_BYTES;
  return Math.ceil((step.table.recordBytes + extra + 1) / 8) * 8;
}

/** A derived table is read whole. `written` is for the target of an UPDATE or DELETE. */
export function usedColumns(plan: BlockPlan, join: JoinSequence, at: number, written: boolean): string[] {
  const step = join.steps[at];
  const { table, source, readColumns } = step;
  if (source.kind === 'derived') return [...countingColumns(step), ...table.columns.map(({ name }) => name)];
  const rowId = written || needsRowId(plan, join, at) ? (table.primaryKey?.parts ?? []) : [];
  return table.columns
    .filter((column) => readColumns.includes(column.ordinal) || rowId.some((part) => part.column === column))
    .map((column) => columnName(column, 'bare'));
}

/** MySQL reads the primary key wherever a later step might want to find the row again. */
function needsRowId({ ordering, finishing }: BlockPlan, { steps, spans }: JoinSequence, at: number): boolean {
  const { access, relation } = steps[at];
  if (access.kind === 'const') return false;
  return (
    ordering.distinct ||
    ordering.groupBy.length > 0 ||
    ordering.orderBy.length > 0 ||
    finishing.windows.length > 0 ||
    finishing.buffer.temporary ||
    spans.some((span) => span.kind === 'weedout' && span.relations.includes(relation))
  );
}
