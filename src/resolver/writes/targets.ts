// What may be written to.
import type { ColumnRef, Relation } from '../../expressions/expression.js';
import { forEachExpr } from '../../expressions/walk.js';
import type { FromItem, Query, TableRef } from '../../query/query.js';
import { blockExpressions, blocksOf, tablesOf } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type * as ast from '../../syntax/ast.js';
import { findColumn, nameOf, starColumns, writtenName, type Names, type Source } from '../names.js';
import type { Resolution } from '../resolution.js';

export function notWritable({ command }: Resolution, { alias }: Source, offset: number): SqlError {
  const errno = command === 'insert' || command === 'replace' ? 1471 : 1288;
  return new SqlError(
    errno,
    `${command.toUpperCase()} cannot write to '${alias}': it is not a table, or a view that merges into its query`,
    offset,
  );
}

export function assignedColumn(resolution: Resolution, names: Names, name: ast.ColumnName): ColumnRef {
  const found = findColumn(names, name);
  if (!found) {
    const advice = didYouMean(name.name, starColumns(names).map(nameOf));
    throw new SqlError(1054, `Unknown column '${writtenName(name)}' among those assigned${advice}`, name.offset);
  }
  if (!found.source.updatable) throw notWritable(resolution, found.source, name.offset);
  const column = found.source.column(found.ordinal);
  if (column.kind !== 'column')
    throw new SqlError(1348, `Column '${name.name}' is computed, so it cannot be assigned`, name.offset);
  if (!resolution.originOf(column.relation).table) throw notWritable(resolution, found.source, name.offset);
  return column;
}

/** `value` is absent when it comes from a query. */
export function checkNotGenerated(
  resolution: Resolution,
  { relation, ordinal }: ColumnRef,
  value: ast.Expression | undefined,
): void {
  const { table, offset } = resolution.originOf(relation);
  if (!table?.columns[ordinal].generated || (value?.kind === 'default' && !value.column)) return;
  const message = `Column '${table.columns[ordinal].name}' is generated, so it can only be set to DEFAULT`;
  throw new SqlError(3105, message, value?.offset ?? offset);
}

const semijoinedTables = (from: readonly FromItem[]): TableRef[] =>
  from.flatMap((item) =>
    item.kind === 'table' ? [] : item.semijoin ? tablesOf(item.items) : semijoinedTables(item.items),
  );

/** The tables of a query's subqueries, at any depth, leaving out those inside materialized derived tables. */
export function subqueryTables(query: Query): TableRef[] {
  const tables: TableRef[] = [];
  for (const block of blocksOf(query)) {
    tables.push(...semijoinedTables(block.from));
    const subqueries = new Set<Query>();
    for (const root of blockExpressions(block))
      forEachExpr(root, (node) => void (node.kind === 'subquery' && subqueries.add(node.query)));
    for (const subquery of subqueries) tables.push(...ownTables(subquery), ...subqueryTables(subquery));
  }
  return tables;
}

export const ownTables = (query: Query): TableRef[] => blocksOf(query).flatMap((block) => tablesOf(block.from));

export const readerOf = (resolution: Resolution, target: Relation, tables: readonly TableRef[]): TableRef | undefined =>
  tables.find(({ source }) => source.kind === 'base' && source.table === resolution.originOf(target).table);

export function checkNotRead(resolution: Resolution, targets: readonly TableRef[], query: Query): void {
  const tables = subqueryTables(query);
  for (const { relation } of targets) {
    const reader = readerOf(resolution, relation, tables);
    if (!reader) continue;
    const message = `A subquery cannot read '${relation.alias}' while it is being written; wrap that subquery in a derived table`;
    throw new SqlError(1093, message, resolution.originOf(reader.relation).offset);
  }
}
