import type { Index } from '../../catalog/catalog.js';
import type { RangeScan } from '../../plan/access.js';
import type { KeyRange } from '../../ranges/key-range.js';
import type { Run } from '../runtime/scope.js';
import { multiRangeRead } from './multi-range-read.js';
import { visitSpan, withoutRepeats, type Reading, type Visit } from './reading.js';

interface Ranges {
  readonly index: Index;
  readonly ranges: readonly KeyRange[];
  readonly backward: boolean;
}

/** Finds the ranges in the index once, and gives a function that reads them. */
export function rangeReader({ index, ranges, backward }: Ranges, { data }: Reading): (visit: Visit) => boolean {
  const entries = data.index(index);
  const spans = ranges.map((range) => entries.locate(range));
  if (backward) spans.reverse();
  return (visit) => {
    const visitRow = index.multiValued ? withoutRepeats(visit) : visit;
    return spans.some((span) => visitSpan(entries.rowIds, span, backward, visitRow));
  };
}

export function rangeScan(access: RangeScan, reading: Reading): Run {
  const read = rangeReader(access, reading);
  return access.multiRangeRead ? multiRangeRead(read, reading) : () => read(reading.visit);
}
