import type { Span } from '../../dataset/dataset.js';
import { call } from '../../expressions/build.js';
import type { Expr, SortKey } from '../../expressions/expression.js';
import type { FrameBound, Window } from '../../query/query.js';
import { comparatorFor } from '../../values/compare.js';
import { decimalReader, doubleReader } from '../../values/convert.js';
import type { Value } from '../../values/value.js';
import type { Scope } from '../runtime/scope.js';
import { afterLastPeer, firstPeer, type Partition } from './partition.js';

type End = 'start' | 'end';
type Distant = Extract<FrameBound, { distance: Expr }>;
/** Gives, for each row in turn, the first row of its frame or the one after the last. */
type Bound = (partition: Partition) => (row: number) => number;

const DEFAULT_FRAME: NonNullable<Window['frame']> = {
  unit: 'range',
  start: { kind: 'unbounded-preceding' },
  end: { kind: 'current-row' },
};

export function frameFinder(window: Window, scope: Scope): (partition: Partition) => (row: number) => Span {
  const { unit, start, end } = window.frame ?? DEFAULT_FRAME;
  const compileBound = (bound: FrameBound, side: End): Bound => {
    switch (bound.kind) {
      case 'unbounded-preceding':
        return () => () => 0;
      case 'unbounded-following':
        return (partition) => () => partition.size;
      case 'current-row':
        if (unit === 'rows') return rowsBound(0, side);
        return (partition) => (row) => (side === 'start' ? firstPeer : afterLastPeer)(partition, row);
      default:
        if (unit === 'range') return rangeBound(bound, side, window.orderBy[0], scope);
        return rowsBound(Number(scope.value(bound.distance)()) * (bound.kind === 'preceding' ? -1 : 1), side);
    }
  };
  const [startBound, endBound] = [compileBound(start, 'start'), compileBound(end, 'end')];
  return (partition) => {
    const [from, to] = [startBound(partition), endBound(partition)];
    const frame = { from: 0, to: 0 };
    return (row) => {
      frame.from = from(row);
      frame.to = Math.max(frame.from, to(row));
      return frame;
    };
  };
}

const rowsBound =
  (offset: number, side: End): Bound =>
  (partition) =>
  (row) =>
    Math.max(0, Math.min(partition.size, row + offset + (side === 'end' ? 1 : 0)));

/** Gives a function that takes the current row's bound. What that gives compares a value with the bound. */
function boundValue(bound: Distant, { expr, descending }: SortKey, scope: Scope): () => (value: Value) => number {
  const adds = (bound.kind === 'following') !== descending;
  const { read, type } = scope.key(expr);
  if (bound.unit !== undefined) {
    const shifted = scope.value(
      call(adds ? 'date_add_interval' : 'date_sub_interval', [expr, bound.distance], bound.unit),
    );
    const compare = comparatorFor(type);
    return () => {
      const limit = shifted();
      // A date that left the calendar lies beyond every row.
      return (value) => (limit === null ? (adds ? -1 : 1) : compare(value, limit));
    };
  }
  const distance = scope.value(bound.distance)();
  if (type.kind === 'float') {
    const shift = doubleReader(bound.distance.type)(distance) * (adds ? 1 : -1);
    return () => {
      const limit = (read() as number) + shift;
      return (value) => (value as number) - limit;
    };
  }
  const asDecimal = decimalReader(type);
  const size = decimalReader(bound.distance.type)(distance);
  const shift = adds ? size : size.negate();
  return () => {
    const limit = asDecimal(read()).add(shift);
    return (value) => asDecimal(value).compare(limit);
  };
}

/** NULL is at no distance from any value: its frame ends with its peers, and it lies in no other row's. */
function rangeBound(bound: Distant, side: End, key: SortKey, scope: Scope): Bound {
  const { read } = scope.key(key.expr);
  const currentBound = boundValue(bound, key, scope);
  const direction = key.descending ? -1 : 1;
  return (partition) => {
    let position = 0;
    return (row) => {
      partition.select(row);
      if (read() === null) return (side === 'start' ? firstPeer : afterLastPeer)(partition, row);
      const compareWithBound = currentBound();
      for (; position < partition.size; position++) {
        partition.select(position);
        const value = read();
        const order = direction * (value === null ? -1 : compareWithBound(value));
        if (order > 0 || (order === 0 && side === 'start')) break;
      }
      return position;
    };
  };
}
