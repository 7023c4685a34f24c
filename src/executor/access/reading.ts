import type { OrderedIndex, Span, TableData } from '../../dataset/dataset.js';
import type { TableStep } from '../../plan/plan.js';
import type { KeyRange } from '../../ranges/key-range.js';
import type { Row } from '../../values/value.js';
import type { Scope } from '../runtime/scope.js';

/** Takes a row that an access method found. Returns true to stop the reading. */
export type Visit = (rowId: number) => boolean;

/** What an access method on a base table is compiled with. */
export interface Reading {
  readonly scope: Scope;
  readonly step: TableStep;
  readonly data: TableData;
  /** Whether a row lies in the partitions that are read. Absent when all are. */
  readonly inPartitions?: (rowId: number) => boolean;
  readonly visit: Visit;
}

export function visitSpan(rowIds: ArrayLike<number>, { from, to }: Span, backward: boolean, visit: Visit): boolean {
  if (backward) {
    for (let at = to - 1; at >= from; at--) if (visit(rowIds[at])) return true;
  } else {
    for (let at = from; at < to; at++) if (visit(rowIds[at])) return true;
  }
  return false;
}

export const whole = (rowIds: ArrayLike<number>): Span => ({ from: 0, to: rowIds.length });

export const visitAll = (rowIds: ArrayLike<number>, visit: Visit): boolean =>
  visitSpan(rowIds, whole(rowIds), false, visit);

export const EVERYTHING: KeyRange = { start: [], startOpen: false, end: [], endOpen: false };

/** The entries that start with `prefix` and whose next parts lie in `range`. */
export const locateWithin = (index: OrderedIndex, prefix: Row, range: KeyRange): Span =>
  index.locate({
    start: [...prefix, ...range.start],
    startOpen: range.startOpen && range.start.length > 0,
    end: [...prefix, ...range.end],
    endOpen: range.endOpen && range.end.length > 0,
  });

/** Every way to pick one value from each list, in order. */
export const combinations = (lists: readonly Row[]): Row[] =>
  lists.reduce<Row[]>((heads, values) => heads.flatMap((head) => values.map((value) => [...head, value])), [[]]);

/** A multi-valued index lists a row once for each element. The result passes each row on once. */
export function withoutRepeats(visit: Visit): Visit {
  const seen = new Set<number>();
  return (rowId) => seen.size < seen.add(rowId).size && visit(rowId);
}
