// Each branch of an intersection or a union yields ascending row ids, so they merge without a sort.
import type { Intersection, RangeScan, SortUnion, Union } from '../../plan/access.js';
import { IntList } from '../runtime/int-list.js';
import type { Run } from '../runtime/scope.js';
import { rangeReader } from './range.js';
import type { Reading } from './reading.js';

const EXHAUSTED = Infinity;

/** Steps through ascending row ids. */
interface Cursor {
  rewind(): void;
  /** The first row id that is not below `least`. */
  seek(least: number): number;
}

function rangeCursor({ index, ranges }: RangeScan, { data, scope }: Reading): Cursor {
  const entries = data.index(index);
  const spans = ranges.map((range) => entries.locate(range));
  let span = 0;
  let position = 0;
  return {
    rewind() {
      span = position = 0;
    },
    seek(least) {
      for (; span < spans.length; span++) {
        for (position = Math.max(position, spans[span].from); position < spans[span].to; position++) {
          if (entries.rowIds[position] >= least) return entries.rowIds[position];
          scope.meter.step();
        }
      }
      return EXHAUSTED;
    },
  };
}

/** The primary key's positions are the row ids, so its ranges are tested and never stepped through. */
function clusteredCursor({ index, ranges }: RangeScan, { data }: Reading): Cursor {
  const entries = data.index(index);
  const spans = ranges.map((range) => entries.locate(range)).filter(({ from, to }) => from < to);
  let span = 0;
  return {
    rewind() {
      span = 0;
    },
    seek(least) {
      while (span < spans.length && spans[span].to <= least) span++;
      return span < spans.length ? Math.max(least, spans[span].from) : EXHAUSTED;
    },
  };
}

function intersectionCursor({ scans, clusteredFilter }: Intersection, reading: Reading): Cursor {
  const cursors = scans.map((scan) => rangeCursor(scan, reading));
  if (clusteredFilter) cursors.push(clusteredCursor(clusteredFilter, reading));
  return {
    rewind: () => cursors.forEach((cursor) => cursor.rewind()),
    seek(least) {
      let candidate = least;
      for (let i = 0, agreeing = 0; agreeing < cursors.length && candidate !== EXHAUSTED; i++) {
        const found = cursors[i % cursors.length].seek(candidate);
        agreeing = found === candidate ? agreeing + 1 : 1;
        candidate = found;
      }
      return candidate;
    },
  };
}

function readMerged(cursors: readonly Cursor[], { visit }: Reading): Run {
  const seek = (least: number): number => {
    let lowest = EXHAUSTED;
    for (const cursor of cursors) lowest = Math.min(lowest, cursor.seek(least));
    return lowest;
  };
  return () => {
    for (const cursor of cursors) cursor.rewind();
    for (let rowId = seek(0); rowId !== EXHAUSTED; rowId = seek(rowId + 1)) if (visit(rowId)) return true;
    return false;
  };
}

export const intersection = (access: Intersection, reading: Reading): Run =>
  readMerged([intersectionCursor(access, reading)], reading);

export const union = ({ branches }: Union, reading: Reading): Run =>
  readMerged(
    branches.map((branch) =>
      branch.kind === 'range' ? rangeCursor(branch, reading) : intersectionCursor(branch, reading),
    ),
    reading,
  );

export function sortUnion({ branches }: SortUnion, reading: Reading): Run {
  const readers = branches.map((branch) => rangeReader(branch, reading));
  const found = new IntList(reading.scope.meter);
  const gather = (rowId: number): boolean => {
    found.push(rowId);
    return false;
  };
  return () => {
    for (const read of readers) read(gather);
    const rowIds = found.view().sort();
    const stopped = rowIds.some((rowId, i) => (i === 0 || rowId !== rowIds[i - 1]) && reading.visit(rowId));
    found.clear();
    return stopped;
  };
}
