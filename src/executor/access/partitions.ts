import type { TableData } from '../../dataset/dataset.js';
import { cached } from '../runtime/memo.js';

const ROWS_BY_LEAF = new WeakMap<Uint16Array, readonly Uint32Array[]>();

/** The row ids in each leaf partition. */
export function rowsByLeaf(leaves: Uint16Array): readonly (Uint32Array | undefined)[] {
  return cached(ROWS_BY_LEAF, leaves, () => {
    const sizes: number[] = [];
    for (const leaf of leaves) sizes[leaf] = (sizes[leaf] ?? 0) + 1;
    const lists = sizes.map((size) => new Uint32Array(size));
    for (let rowId = leaves.length - 1; rowId >= 0; rowId--) lists[leaves[rowId]][--sizes[leaves[rowId]]] = rowId;
    return lists;
  });
}

/** Tells whether a row lies in one of the leaf partitions. Undefined if every row does. */
export function partitionTest(
  data: TableData,
  partitions: readonly number[] | undefined,
): ((rowId: number) => boolean) | undefined {
  const leaves = partitions && data.partitions();
  if (!leaves) return undefined;
  const wanted = new Set(partitions);
  return (rowId) => wanted.has(leaves[rowId]);
}
