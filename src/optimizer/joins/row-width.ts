import { forEachExpr } from '../../expressions/walk.js';
import { isBlobLike, memoryBytes } from '../../values/type-info.js';
import { PAGE_BYTES } from '../cost/constants.js';
import type { JoinTable } from '../tables/join-table.js';

const MIN_BLOB_BYTES = 4;

/** The bytes that a table's row takes in a join buffer. */
export function bufferedRowBytes({ profile, rows, ref }: JoinTable): number {
  const { table, readColumns, statistics } = profile;
  // The byte that marks a NULL-complemented row stays when an outer join becomes inner.
  const outerJoined = profile.outerJoined || ref?.outerJoined;
  const read = readColumns.map((ordinal) => table.columns[ordinal]);
  // A virtual column is computed from others, which are read as well. The loop sees those it appends.
  for (const { generated } of read) {
    if (!generated || generated.stored) continue;
    forEachExpr(generated.expr, (node) => {
      if (node.kind === 'column' && !read.includes(table.columns[node.ordinal])) read.push(table.columns[node.ordinal]);
    });
  }
  let bytes = read.reduce((sum, column) => sum + memoryBytes(column.type), outerJoined ? 1 : 0);
  if (read.some((column) => column.nullable)) {
    bytes += Math.ceil(table.columns.filter((column) => column.nullable).length / 8);
  }
  if (!read.some((column) => isBlobLike(column.type))) return bytes;
  // MySQL computes this in unsigned 32-bit arithmetic, so a negative difference makes the row huge, or shrinks it.
  const meanRowBytes = Math.floor((statistics.pages * PAGE_BYTES) / rows);
  return (bytes + Math.max(MIN_BLOB_BYTES, (meanRowBytes - (table.recordBytes - bytes)) >>> 0)) >>> 0;
}
