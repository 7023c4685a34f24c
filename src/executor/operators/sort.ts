import type { Sort } from '../../plan/operator.js';
import { Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { Sorter } from '../runtime/sorter.js';

/** A top-N sort gathers at least this many rows beyond its limit before it sorts and drops the worst. */
const LEAST_SURPLUS = 64;

export function sort({ input, keys, limit = Infinity, distinct }: Sort, scope: Scope, sink: Sink): Run {
  const capacity = limit + Math.max(limit, LEAST_SURPLUS);
  let isFull = false;
  const inOrder = (): number[] => {
    const sorted = sorter.sorted();
    const entries = distinct
      ? sorted.filter((entry, i) => i === 0 || sorter.compare(sorted[i - 1], entry) !== 0)
      : sorted;
    if (entries.length > limit) entries.length = limit;
    return entries;
  };
  const dropWorst = (): void => {
    const best = inOrder();
    sorter.keep(best);
    rows.keep(best);
    isFull = best.length === limit;
  };
  const source = scope.input(input, () => {
    sorter.read();
    if (isFull && sorter.compare(sorter.count, limit - 1) >= 0) return false;
    sorter.accept();
    rows.save();
    if (rows.count >= capacity) dropWorst();
    return false;
  });
  const fields = keys.map(({ expr, descending }) => ({ ...scope.key(expr), descending }));
  const sorter: Sorter = new Sorter(fields, scope.meter);
  const rows: Snapshots = new Snapshots(source.registers(), scope.meter);
  const yieldRow = (entry: number): boolean => {
    scope.meter.step();
    rows.restore(entry);
    return sink();
  };
  return () => {
    if (limit === 0) return false;
    isFull = false;
    source.run();
    const entries = inOrder();
    sorter.clear();
    const stopped = entries.some(yieldRow);
    rows.clear();
    return stopped;
  };
}
