// Which columns of a table the server reads, and how wide its row buffer is.
import type { Column, Table } from '../catalog/catalog.js';
import type { BlockPlan, JoinSequence, StatementPlan, TableStep } from '../plan/plan.js';
import { referencesOf } from '../query/walk.js';
import { keyUses } from './step-columns.js';
import { columnName } from './styles.js';
import { writesWhileReading } from './write-line.js';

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
  const { recordBytes, columns } = step.table;
  // A temporary table has a byte of flags even if no column is nullable.
  const flags = columns.some(({ nullable }) => nullable) ? 0 : 1;
  const extra =
    step.source.kind === 'base' ? 0 : flags + HASH_BYTES + countingColumns(step).length * COUNTING_COLUMN_BYTES;
  return Math.ceil((recordBytes + extra + 1) / 8) * 8;
}

/** In the table's order. A derived table is read whole. */
export function usedColumns(statement: StatementPlan, plan: BlockPlan, join: JoinSequence, at: number): string[] {
  const step = join.steps[at];
  const { table, source, access, readColumns } = step;
  if (source.kind === 'derived') return [...countingColumns(step), ...table.columns.map(({ name }) => name)];
  const used = new Set([
    ...readColumns.map((ordinal) => table.columns[ordinal]),
    ...columnsForWriting(statement, plan, step),
  ]);
  if (needsRowId(plan, join, at)) for (const column of primaryKeyColumns(table)) used.add(column);
  for (const { parts } of access.kind === 'index-scan' ? [] : keyUses(access, table)) {
    for (const { column } of parts) if (column.generated) used.add(column);
  }
  for (const { generated } of used) {
    if (!generated || generated.stored) continue;
    for (const { ordinal } of referencesOf([generated.expr]).columns) used.add(table.columns[ordinal]);
  }
  return table.columns.filter((column) => used.has(column)).map((column) => columnName(column, 'bare'));
}

const primaryKeyColumns = ({ primaryKey }: Table): Column[] => primaryKey?.parts.map(({ column }) => column) ?? [];

/** What an UPDATE or DELETE needs of its target, beyond the columns that find the rows. */
function columnsForWriting(statement: StatementPlan, plan: BlockPlan, step: TableStep): readonly Column[] {
  const { command, targets, assignments } = statement.statement;
  const { table, relation, access } = step;
  if (!targets.some((target) => target.relation === relation)) return [];
  if (access.kind === 'const') return table.columns;
  const isAssigned = ({ ordinal }: Column): boolean =>
    assignments.some(({ column }) => column.relation === relation && column.ordinal === ordinal);
  const changing = table.columns.filter(
    (column) =>
      column.generated?.stored === false || isAssigned(column) || (command === 'update' && column.stampsUpdates),
  );
  const findsRowAgain = command === 'delete' || !writesWhileReading(relation, plan, statement);
  return findsRowAgain ? [...changing, ...primaryKeyColumns(table)] : changing;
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
