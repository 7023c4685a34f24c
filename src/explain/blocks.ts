// Facts about blocks and set operations that more than one format reports.
import type { Table } from '../catalog/catalog.js';
import type { BlockPlan, QueryPlan, SetPlan, StatementPlan, SubqueryPlan } from '../plan/plan.js';
import { firstBlockPlan } from '../plan/walk.js';

export const numberOf = (plan: QueryPlan): number => firstBlockPlan(plan).block.number;

export const isDependent = (plan: QueryPlan): boolean =>
  plan.kind === 'block' ? plan.dependent : plan.operands.some(isDependent);

export const isCacheable = (plan: QueryPlan): boolean =>
  plan.kind === 'block' ? plan.cacheable : plan.operands.every(isCacheable);

export const isRecursive = (plan: QueryPlan): boolean =>
  plan.kind === 'block' && plan.join.steps.some((step) => step.source.kind === 'recursive');

export const wasNeverPlanned = ({ plan }: SubqueryPlan): boolean =>
  firstBlockPlan(plan).message === 'Not optimized, outer query is empty';

/** A message that stands in for the block's tables. */
export const planlessMessage = ({ message }: BlockPlan): string | undefined =>
  message === 'Deleting all rows' ? undefined : message;

/** Such as `<union1,2>`. A long list is cut short to fit the 64 characters of a table name. */
export function resultTableName({ operation, operands, combine }: SetPlan): string {
  const numbers = operands
    .slice(0, combine.materialized)
    .map((operand) => (operand.kind === 'set' ? operand.operation.number : operand.block.number));
  const prefix = `<${operation.operator ?? 'ordered/limited'}`;
  const whole = `${prefix}${numbers.join(',')}>`;
  if (whole.length <= MAX_NAME_LENGTH) return whole;
  const end = `...,${numbers.at(-1)}>`;
  return whole.slice(0, whole.lastIndexOf(',', MAX_NAME_LENGTH - end.length - 1) + 1) + end;
}

const MAX_NAME_LENGTH = 64;

export interface InsertTarget {
  readonly name: string;
  readonly table: Table;
  readonly partitions?: readonly number[];
  /** The rows are listed in the statement, so there is no query to explain. */
  readonly fromValues: boolean;
}

export function insertTarget({ statement, query, insertPartitions }: StatementPlan): InsertTarget | undefined {
  if (statement.command !== 'insert' && statement.command !== 'replace') return undefined;
  const [{ source, relation }] = statement.targets;
  if (source.kind !== 'base') return undefined;
  const fromValues = query.kind === 'block' && query.block.values !== undefined;
  return { name: relation.alias, table: source.table, partitions: insertPartitions ?? source.partitions, fromValues };
}
