import type { Span } from '../../dataset/dataset.js';
import type { LooseScan } from '../../plan/access.js';
import { comparatorFor } from '../../values/compare.js';
import type { Row } from '../../values/value.js';
import type { Run } from '../runtime/scope.js';
import { prefixJumper } from './prefixes.js';
import { combinations, EVERYTHING, locateWithin, visitSpan, type Reading } from './reading.js';

/** Yields one row of each group, or the one or two that hold its MIN and MAX. */
export function looseScan(access: LooseScan, reading: Reading): Run {
  const entries = reading.data.index(access.index);
  const groups = (access.ranges.length > 0 ? access.ranges : [EVERYTHING]).map((range) => entries.locate(range));
  const infixes = combinations(access.infix);
  const ranges = access.extreme?.ranges.length ? access.extreme.ranges : [EVERYTHING];
  const jump = prefixJumper(access.index, access.groupParts, reading);
  const choose = rowChooser(access, reading);
  const readGroup = (group: Row): boolean => {
    const spans = infixes.flatMap((infix) => ranges.map((range) => locateWithin(entries, [...group, ...infix], range)));
    return choose(spans).some(reading.visit);
  };
  return () => groups.some((span) => jump(span, readGroup));
}

/** The ranges may be looser than the condition, and an entry that fails it must not stand for its group. */
function qualifier({ infix, extreme }: LooseScan, { scope, step, inPartitions }: Reading): (rowId: number) => boolean {
  const register = scope.storage.register(step.relation);
  const passes = step.condition && (infix.length > 0 || extreme) ? scope.test(step.condition) : undefined;
  return (rowId) => {
    scope.meter.step();
    register.row = rowId;
    return (!inPartitions || inPartitions(rowId)) && (!passes || passes());
  };
}

/** Gives a function that picks the rows to yield from a group's entries. */
function rowChooser(access: LooseScan, reading: Reading): (spans: readonly Span[]) => number[] {
  const { data } = reading;
  const entries = data.index(access.index);
  const qualifies = qualifier(access, reading);
  const firstRow = (span: Span, backward: boolean): number[] => {
    const found: number[] = [];
    visitSpan(entries.rowIds, span, backward, (rowId) => qualifies(rowId) && found.push(rowId) > 0);
    return found;
  };
  const anyRow = (spans: readonly Span[]): number[] => spans.flatMap((span) => firstRow(span, false)).slice(0, 1);
  const { extreme } = access;
  if (!extreme) return anyRow;

  const read = data.reader(extreme.column.ordinal);
  const compare = comparatorFor(extreme.column.type);
  const parts = access.groupParts + access.infix.length + 1;
  const isNull = (position: number): boolean => read(entries.rowIds[position]) === null;
  const withoutNulls = ({ from, to }: Span): Span => {
    if (from >= to) return { from, to };
    if (isNull(from)) return { from: entries.nextPrefix(from, parts), to };
    let end = to;
    while (isNull(end - 1)) end--;
    return { from, to: end };
  };
  return (spans) => {
    const ends = spans.map(withoutNulls).flatMap((span) => [...firstRow(span, false), ...firstRow(span, true)]);
    if (ends.length === 0) return anyRow(spans);
    ends.sort((a, b) => compare(read(a), read(b)));
    const [least, greatest] = [ends[0], ends[ends.length - 1]];
    if (!extreme.max || least === greatest) return [least];
    return extreme.min ? [least, greatest] : [greatest];
  };
}
