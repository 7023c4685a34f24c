import type { IndexScan } from '../../plan/access.js';
import type { Run } from '../runtime/scope.js';
import { rowsByLeaf } from './partitions.js';
import { visitAll, visitSpan, whole, type Reading } from './reading.js';

/** A partitioned table is read one partition after another, and its pruned ones not at all. */
export function tableScan({ step, data, visit }: Reading): Run {
  const leaves = data.partitions();
  if (leaves) {
    const wanted = step.source.kind === 'base' ? step.source.partitions : undefined;
    const lists = rowsByLeaf(leaves).filter((_, leaf) => !wanted || wanted.includes(leaf));
    return () => lists.some((rowIds) => rowIds !== undefined && visitAll(rowIds, visit));
  }
  const { rowCount } = data;
  return () => {
    for (let rowId = 0; rowId < rowCount; rowId++) if (visit(rowId)) return true;
    return false;
  };
}

export function indexScan({ index, backward }: IndexScan, { data, visit }: Reading): Run {
  const { rowIds } = data.index(index);
  const span = whole(rowIds);
  return () => visitSpan(rowIds, span, backward, visit);
}
