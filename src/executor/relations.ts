import type { TableData } from '../dataset/dataset.js';
import type { Expr } from '../expressions/expression.js';
import type { ConstAccess } from '../plan/access.js';
import type { BlockPlan, QueryPlan, SemijoinRows, TableStep } from '../plan/plan.js';
import { stepsOf } from '../plan/walk.js';
import { isCorrelated, referencesOf } from '../query/walk.js';
import { cached } from './runtime/memo.js';
import type { Meter } from './runtime/meter.js';
import { type Storage } from './runtime/storage.js';
import { TemporaryTable } from './runtime/temporary-table.js';
import { queryOf } from './subqueries/state.js';

/** Gives each relation of a statement the place that its rows come from. */
export class RelationBinder {
  /** All references to an uncorrelated CTE read one table. */
  private readonly shared = new Map<QueryPlan, TemporaryTable>();

  constructor(
    private readonly storage: Storage,
    private readonly meter: Meter,
  ) {}

  /** Gives a function to call before each run of the plan. */
  bind(plan: QueryPlan): () => void {
    if (plan.kind === 'block') return this.bindBlock(plan);
    this.storage.bind(plan.operation.relation, new TemporaryTable(this.meter));
    return () => {};
  }

  private bindBlock(plan: BlockPlan): () => void {
    const { storage } = this;
    const steps = stepsOf(plan.join);
    for (const step of steps) this.bindStep(step);
    for (const relation of plan.block.relations) if (!storage.isBound(relation)) storage.bindRow(relation.id, null);
    const constRegisters = steps.filter(isConst).map((step) => storage.register(step.relation));
    const constRowIds = constRegisters.map((register) => register.row);
    const varying = steps
      .filter((step) => !isConst(step) && varies(step, plan))
      .map((step) => storage.temporary(step.relation));
    return () => {
      for (let i = 0; i < constRegisters.length; i++) constRegisters[i].row = constRowIds[i];
      for (const table of varying) table.clear();
    };
  }

  private bindStep({ relation, table, source, access }: TableStep): void {
    const { storage } = this;
    const fresh = (): TemporaryTable => new TemporaryTable(this.meter);
    if (access.kind === 'const') {
      const rowId = source.kind === 'base' ? constRowId(access, storage.data(table)) : undefined;
      if (rowId === undefined) return storage.bindRow(relation.id, access.row ?? null);
      storage.register(relation).row = rowId;
    }
    if (source.kind === 'base') return storage.bind(relation, storage.data(table));
    const isShared = source.kind === 'derived' && !isCorrelated(queryOf(source.plan));
    storage.bind(relation, isShared ? cached(this.shared, source.plan, fresh) : fresh());
  }
}

const isConst = (step: TableStep): boolean => step.access.kind === 'const';

/** A const row's place in its table, which a full-text search needs. */
function constRowId({ index, row }: ConstAccess, data: TableData): number | undefined {
  if (!row) return undefined;
  if (!index) return data.rowCount === 1 ? 0 : undefined;
  const entries = data.index(index);
  const span = { from: 0, to: 0 };
  entries.lookup(
    index.parts.map((part) => row[part.column.ordinal]),
    span,
  );
  return span.to === span.from + 1 ? entries.rowIds[span.from] : undefined;
}

/** Whether a step's temporary table may hold other rows in the block's next run. */
function varies({ source }: TableStep, plan: BlockPlan): boolean {
  switch (source.kind) {
    case 'base':
    case 'recursive':
      return false;
    case 'json-table':
      return true;
    case 'derived':
      return isCorrelated(queryOf(source.plan));
    case 'semijoin':
      return usesOuterRows(source, plan);
  }
}

function usesOuterRows({ join, select }: SemijoinRows, plan: BlockPlan): boolean {
  const steps = stepsOf(join);
  const own = new Set([...steps, ...plan.join.steps.filter(isConst)].map((step) => step.relation));
  const exprs = steps.flatMap(({ access, condition, indexCondition }) => [
    condition,
    indexCondition,
    ...(access.kind === 'lookup' ? access.keys.map((key) => key.value) : []),
  ]);
  const { columns, aggregates } = referencesOf(
    [...select, join.precondition, ...exprs].filter((expr): expr is Expr => expr !== undefined),
  );
  return (
    aggregates.length > 0 || columns.some((ref) => !own.has(ref.relation)) || steps.some((step) => varies(step, plan))
  );
}
