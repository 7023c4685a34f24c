import { IntList } from '../runtime/int-list.js';
import type { Run } from '../runtime/scope.js';
import { visitAll, type Reading, type Visit } from './reading.js';

/** Gathers row ids from the index until the read buffer is full, then fetches those rows in table order. */
export function multiRangeRead(readIndex: (visit: Visit) => boolean, { scope, step, visit }: Reading): Run {
  const capacity = Math.max(1, Math.floor(scope.settings.read_rnd_buffer_size / step.table.referenceBytes));
  const batch = new IntList(scope.meter);
  const flush = (): boolean => {
    const stopped = visitAll(batch.view().sort(), visit);
    batch.clear();
    return stopped;
  };
  const gather: Visit = (rowId) => {
    batch.push(rowId);
    return batch.length === capacity && flush();
  };
  return () => readIndex(gather) || flush();
}
