import { SqlError } from '../support/errors.js';
import type { PartitionChange, PartitionClause, PartitioningClause, SchemeClause } from '../syntax/ddl/ast.js';
import type { TableDefinition } from './definition.js';
import { requireNamed } from './names.js';

const MAX_LEAVES = 8192;

const isHashed = ({ method }: Pick<SchemeClause, 'method'>): boolean => method === 'hash' || method === 'key';

/** Spells out the partitions and subpartitions that the clause only counts, under MySQL's names for them. */
export function listPartitions(clause: PartitioningClause): PartitioningClause {
  const { scheme, subscheme } = clause;
  const { offset } = scheme;
  if (!isHashed(scheme) && clause.partitions.length === 0) {
    throw new SqlError(1492, `${scheme.method.toUpperCase()} partitioning needs a list of partitions`, offset);
  }
  if (subscheme && isHashed(scheme))
    throw new SqlError(1500, 'Only RANGE and LIST partitions can have subpartitions', offset);
  const count = clause.partitions.length || (scheme.count ?? 1);
  const subcount = subscheme ? clause.partitions[0].subpartitions.length || (subscheme.count ?? 1) : 0;
  if (count === 0 || subscheme?.count === 0) throw new SqlError(1504, 'The number of partitions cannot be 0', offset);
  if (count !== (scheme.count ?? count))
    throw new SqlError(1064, 'PARTITIONS disagrees with the list of partitions', offset);
  checkLeafCount(count * (subcount || 1), offset);

  const listed = clause.partitions.length > 0 ? clause.partitions : numberedPartitions(0, count, offset);
  return {
    scheme: { ...scheme, count: undefined },
    subscheme: subscheme && { ...subscheme, count: subcount },
    partitions: listed.map((partition) => withSubpartitions(partition, subcount)),
  };
}

function checkLeafCount(count: number, offset: number): void {
  if (count > MAX_LEAVES) throw new SqlError(1499, `A table can have at most ${MAX_LEAVES} partitions`, offset);
}

const numberedPartitions = (first: number, count: number, offset: number): PartitionClause[] =>
  Array.from({ length: count }, (_, at) => ({ offset, name: `p${first + at}`, subpartitions: [] }));

function withSubpartitions(partition: PartitionClause, count: number): PartitionClause {
  const { name, subpartitions, offset } = partition;
  if (subpartitions.length === count) return partition;
  if (subpartitions.length > 0)
    throw new SqlError(1064, `Partition '${name}' needs ${count} subpartitions, like the others`, offset);
  return { ...partition, subpartitions: Array.from({ length: count }, (_, at) => `${name}sp${at}`) };
}

export function alterPartitioning(table: TableDefinition, change: PartitionChange): TableDefinition {
  if (change.kind === 'partition-by' && change.partitioning)
    return { ...table, partitioning: listPartitions(change.partitioning) };
  const { partitioning } = table;
  if (!partitioning) throw new SqlError(1505, `Table '${table.name}' is not partitioned`, change.offset);
  if (change.kind === 'partition-by') return { ...table, partitioning: undefined };
  const partitions =
    change.kind === 'resize-partitions' ? resized(partitioning, change) : replaced(partitioning, change);
  if (partitions.length === 0) throw new SqlError(1508, 'A partitioned table must keep a partition', change.offset);
  return { ...table, partitioning: listPartitions({ ...partitioning, partitions }) };
}

function resized(
  { scheme, partitions }: PartitioningClause,
  { change, offset }: Extract<PartitionChange, { kind: 'resize-partitions' }>,
): PartitionClause[] {
  if (!isHashed(scheme))
    throw new SqlError(change < 0 ? 1509 : 1492, 'Only HASH and KEY partitions change by a count', offset);
  if (change < 0) return partitions.slice(0, change);
  checkLeafCount(partitions.length + change, offset);
  return [...partitions, ...numberedPartitions(partitions.length, change, offset)];
}

function replaced(
  { scheme, partitions }: PartitioningClause,
  { dropped, added, offset }: Extract<PartitionChange, { kind: 'replace-partitions' }>,
): PartitionClause[] {
  if (added.length === 0 && isHashed(scheme))
    throw new SqlError(1512, 'Only RANGE and LIST partitions can be dropped', offset);
  checkLeafCount(dropped.length, offset);
  const gone = new Set(
    dropped.map((name) => requireNamed(partitions, name, 1507, 'The table has no partition', offset)),
  );
  const at = gone.size > 0 ? partitions.findIndex((partition) => gone.has(partition)) : partitions.length;
  return [...partitions.slice(0, at), ...added, ...partitions.slice(at).filter((partition) => !gone.has(partition))];
}
