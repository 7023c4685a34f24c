// The top line of a statement that changes rows.
import type { Relation } from '../expressions/expression.js';
import { passedOn, processedEstimate } from '../plan/figures.js';
import type { BlockPlan, StatementPlan, TableStep } from '../plan/plan.js';
import { blockPlansOf, indexesOf, stepsOf } from '../plan/walk.js';
import { referencesOf } from '../query/walk.js';
import type { Line } from './line.js';

export function withWriteLine(lines: Line[], plan: StatementPlan): Line[] {
  const { statement, query } = plan;
  const { command, targets } = statement;
  if (command === 'select') return lines;
  if (command === 'insert' || command === 'replace' || query.kind !== 'block') {
    const label = `${command === 'insert' ? 'Insert' : 'Replace'} into ${targets[0].relation.alias}`;
    return [{ kind: 'write', label, children: lines }];
  }
  const [root, ...subqueries] = lines;
  let estimate = command === 'delete' ? passedOn(query.root.estimate) : undefined;
  const tables = targets.map(({ relation }) => {
    const immediate = statement.singleTable ? !plan.buffersRows : writesWhileReading(relation, query, plan);
    if (!immediate) estimate &&= processedEstimate(estimate, estimate.rows);
    return `${relation.alias} (${immediate ? 'immediate' : 'buffered'})`;
  });
  const label = `${command === 'delete' ? 'Delete from' : 'Update'} ${tables.join(', ')}`;
  return [{ kind: 'write', label, children: [root], estimate }, ...subqueries];
}

/** Whether a row can be changed as soon as it is found, with no risk that the join meets the change. */
export function writesWhileReading(target: Relation, query: BlockPlan, plan: StatementPlan): boolean {
  const { steps } = query.join;
  const at = steps.findIndex((step) => step.relation === target);
  if (at < 0 || (query.message && plan.statement.command === 'update')) return false;
  const step = steps[at];
  const readElsewhere = blockPlansOf(query).some(({ join }) =>
    stepsOf(join).some((other) => other !== step && other.table === step.table),
  );
  if (readElsewhere) return false;
  if (plan.statement.command === 'delete') return steps.slice(0, at).every(({ access }) => access.kind === 'const');
  const assigned = plan.statement.assignments.filter(({ column }) => column.relation === target);
  return (
    at === 0 &&
    !readsAssigned(
      step,
      steps.slice(1),
      assigned.map(({ column }) => column.ordinal),
    )
  );
}

/** Whether the table's own access or a later table's depends on one of the columns. */
function readsAssigned(
  { access, relation, table }: TableStep,
  later: readonly TableStep[],
  ordinals: readonly number[],
): boolean {
  const inputs = later.flatMap((step) => [
    ...(step.condition ? [step.condition] : []),
    ...(step.access.kind === 'lookup' ? step.access.keys.map((key) => key.value) : []),
  ]);
  if (referencesOf(inputs).columns.some((column) => column.relation === relation && ordinals.includes(column.ordinal)))
    return true;
  if (access.kind === 'const' || (access.kind === 'lookup' && access.type === 'eq_ref')) return false;
  if (access.kind === 'index-scan') return true;
  const indexes = [...indexesOf(access), ...(table.primaryKey ? [table.primaryKey] : [])];
  return indexes.some(({ parts }) => parts.some(({ column }) => ordinals.includes(column.ordinal)));
}
