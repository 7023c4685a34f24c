import { forEachExpr } from '../expressions/walk.js';
import { SqlError } from '../support/errors.js';
import type { Expression } from '../syntax/ast.js';
import type { PartitionClause, PartitioningClause, SchemeClause } from '../syntax/ddl/ast.js';
import { storeValue } from '../values/store.js';
import { classOf, isBlobLike } from '../values/type-info.js';
import type { Value } from '../values/value.js';
import type { Column, Index, Partition, Partitioning, PartitionScheme } from './catalog.js';
import { dependsOnlyOnRow, type TableDraft } from './columns.js';
import { bindOverTable, evaluateConstant } from './expressions.js';
import { checkDistinctNames, requireNamed } from './names.js';
import { boundComparator, keyTypes, tupleKeyFor } from './partitions.js';

/** Binds and checks a clause whose partitions are all listed. */
export function buildPartitioning(
  clause: PartitioningClause,
  table: TableDraft,
  indexes: readonly Index[],
  primaryKey?: Index,
): Partitioning {
  const scheme = buildScheme(clause.scheme, clause.partitions.length, table, primaryKey);
  const subscheme =
    clause.subscheme && buildScheme(clause.subscheme, clause.partitions[0].subpartitions.length, table, primaryKey);
  checkUniqueKeys(indexes, [...scheme.columns, ...(subscheme?.columns ?? [])]);
  const names = clause.partitions.flatMap(({ name, subpartitions, offset }) =>
    [name, ...subpartitions].map((each) => ({ name: each, offset })),
  );
  checkDistinctNames(names, 1517, 'a partition');
  const partitions = clause.partitions.map((partition) => buildPartition(partition, scheme));
  if (scheme.method === 'range') checkAscending(partitions, scheme, clause.partitions);
  if (scheme.method === 'list') checkDisjoint(partitions, scheme, clause.partitions);
  return { scheme, subscheme, partitions };
}

function buildScheme(clause: SchemeClause, count: number, table: TableDraft, primaryKey?: Index): PartitionScheme {
  const { method, linear, offset } = clause;
  if (!clause.expr) return { method, linear, count, columns: namedColumns(clause, table, primaryKey) };
  const expr = bindOverTable(clause.expr, table.relation);
  const columns = new Set<Column>();
  forEachExpr(expr, (node) => {
    if (node.kind === 'column') columns.add(table.columns[node.ordinal]);
  });
  if (columns.size === 0 || !dependsOnlyOnRow(expr))
    throw new SqlError(1486, 'A partitioning expression must depend on the row alone', offset);
  if (classOf(expr.type) !== 'integer') {
    throw new SqlError(expr.kind === 'column' ? 1659 : 1491, 'A partitioning expression must give an integer', offset);
  }
  return { method, linear, count, expr, columns: [...columns] };
}

function namedColumns({ columns: names, offset }: SchemeClause, table: TableDraft, primaryKey?: Index): Column[] {
  const columns =
    names.length > 0
      ? names.map((name) =>
          requireNamed(table.columns, name, 1488, `Table '${table.relation.alias}' has no column`, offset),
        )
      : primaryKey?.parts.map((part) => part.column);
  if (!columns) throw new SqlError(1488, 'PARTITION BY KEY () needs a primary key', offset);
  const blob = columns.find((column) => isBlobLike(column.type));
  if (blob) throw new SqlError(1502, `Column '${blob.name}' is too large a type to partition by`, offset);
  return columns;
}

function checkUniqueKeys(indexes: readonly Index[], columns: readonly Column[]): void {
  for (const index of indexes) {
    if (index.kind === 'fulltext') throw new SqlError(1214, 'A partitioned table cannot have a fulltext index');
    const missing = index.unique && columns.find((column) => !index.parts.some((part) => part.column === column));
    if (missing)
      throw new SqlError(1503, `Unique key '${index.name}' must include the partitioning column '${missing.name}'`);
  }
}

function buildPartition(
  { name, lessThan, values, subpartitions, offset }: PartitionClause,
  scheme: PartitionScheme,
): Partition {
  const written = lessThan ? 'range' : values ? 'list' : undefined;
  const needed = scheme.method === 'range' || scheme.method === 'list' ? scheme.method : undefined;
  if (written !== needed) {
    const form = needed === 'range' ? 'VALUES LESS THAN' : needed === 'list' ? 'VALUES IN' : 'no VALUES';
    throw new SqlError(written ? 1480 : 1479, `A ${scheme.method.toUpperCase()} partition takes ${form}`, offset);
  }
  const tuple = <T>(items: readonly T[]): readonly T[] => {
    if (items.length === keyTypes(scheme).length) return items;
    throw new SqlError(
      1653,
      `The values of partition '${name}' do not match the partitioning columns in number`,
      offset,
    );
  };
  const valueAt = (expr: Expression, position: number) => partitionValue(expr, scheme, position);
  return {
    name,
    subpartitions,
    lessThan: lessThan && tuple(lessThan).map((expr, position) => expr && valueAt(expr, position)),
    values: values?.map((item) => tuple(item.kind === 'row' ? item.items : [item]).map(valueAt)),
  };
}

function partitionValue(expr: Expression, scheme: PartitionScheme, position: number): Value {
  const { value, type } = evaluateConstant(expr);
  if (value === null) {
    if (scheme.method === 'range') throw new SqlError(1566, 'VALUES LESS THAN cannot be NULL', expr.offset);
    return null;
  }
  if (scheme.expr) {
    if (classOf(type) !== 'integer')
      throw new SqlError(1697, 'The value of this partition must be an integer', expr.offset);
    return value;
  }
  const column = scheme.columns[position];
  const stored = storeValue(value, type, column.type);
  if (stored.fit !== 'exact') throw new SqlError(1654, `This value does not suit column '${column.name}'`, expr.offset);
  return stored.value;
}

function checkAscending(
  partitions: readonly Partition[],
  scheme: PartitionScheme,
  clauses: readonly PartitionClause[],
): void {
  const compare = boundComparator(scheme);
  partitions.slice(1).forEach(({ name, lessThan = [] }, before) => {
    const previous = partitions[before].lessThan ?? [];
    if (compare(previous, lessThan) < 0) return;
    const errno = scheme.expr && previous[0] === undefined ? 1481 : 1493;
    throw new SqlError(
      errno,
      `The bound of partition '${name}' must be above the one before it`,
      clauses[before + 1].offset,
    );
  });
}

function checkDisjoint(
  partitions: readonly Partition[],
  scheme: PartitionScheme,
  clauses: readonly PartitionClause[],
): void {
  const keyOf = tupleKeyFor(scheme);
  const seen = new Set<string>();
  partitions.forEach(({ name, values = [] }, at) => {
    for (const key of values.map(keyOf)) {
      if (seen.has(key))
        throw new SqlError(1495, `Partition '${name}' repeats a value that is already listed`, clauses[at].offset);
      seen.add(key);
    }
  });
}
