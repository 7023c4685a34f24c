import { leafFinder } from '../catalog/partitions.js';
import { literalValue } from '../expressions/compile.js';
import type { ResolvedStatement } from '../query/query.js';
import { storeValue } from '../values/store.js';
import type { Value } from '../values/value.js';

/** The leaf partitions that an INSERT writes to, if its literal values settle that. */
export function insertedPartitions({
  command,
  query,
  targets,
  insertColumns,
}: ResolvedStatement): number[] | undefined {
  if ((command !== 'insert' && command !== 'replace') || query.kind !== 'block' || !query.values) return undefined;
  const [{ source }] = targets;
  if (source.kind !== 'base' || !source.table.partitioning) return undefined;
  const { columns, partitioning } = source.table;
  const listed = (insertColumns ?? columns.filter((column) => column.visibility === 'visible')).map(
    ({ ordinal }) => ordinal,
  );
  const leafOf = leafFinder(partitioning);
  const leaves = new Set<number>();
  for (const values of query.values) {
    const row: Value[] = [];
    for (const column of [...partitioning.scheme.columns, ...(partitioning.subscheme?.columns ?? [])]) {
      const expr = values[listed.indexOf(column.ordinal)] ?? column.default;
      const value = expr && literalValue(expr);
      if (value === undefined || (column.autoIncrement && !value)) return undefined;
      row[column.ordinal] = storeValue(value, expr.type, column.type).value;
    }
    const leaf = leafOf(row);
    if (leaf === undefined) return undefined;
    leaves.add(leaf);
  }
  return [...leaves].sort((a, b) => a - b);
}
