// What a block groups by and aggregates, as far as an index can serve it.
import type { Aggregate, ColumnRef, Expr } from '../../expressions/expression.js';
import { unwrap } from '../../expressions/properties.js';
import { sameColumn } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { aggregatesOf } from '../../query/walk.js';

export const isExtreme = ({ name }: Aggregate): boolean => name === 'min' || name === 'max';

export const isDistinctAggregate = ({ name, distinct }: Aggregate): boolean =>
  distinct && (name === 'count' || name === 'sum' || name === 'avg');

export const blockAggregates = (block: Block): readonly Aggregate[] => (block.aggregated ? aggregatesOf(block) : []);

/** Undefined unless every expression is a bare column. */
export function plainColumns(exprs: readonly Expr[]): ColumnRef[] | undefined {
  const columns = exprs.map(unwrap).filter((expr) => expr.kind === 'column');
  return columns.length === exprs.length ? columns : undefined;
}

const isSubset = (some: readonly ColumnRef[], all: readonly ColumnRef[]): boolean =>
  some.every((column) => all.some((other) => sameColumn(column, other)));

/** The one set of columns that all aggregates other than MIN and MAX take distinct values of. */
export function distinctAggregateColumns(block: Block, aggregates: readonly Aggregate[]): ColumnRef[] | undefined {
  if (block.relations.length !== 1 || block.distinct || block.rollup) return undefined;
  let shared: ColumnRef[] | undefined;
  for (const aggregate of aggregates) {
    if (isExtreme(aggregate)) continue;
    const columns = isDistinctAggregate(aggregate) ? plainColumns(aggregate.args) : undefined;
    if (!columns || (shared && !(isSubset(columns, shared) && isSubset(shared, columns)))) return undefined;
    shared = columns;
  }
  return shared;
}
