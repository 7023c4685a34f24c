import type { Evaluator } from '../../expressions/environment.js';
import type { Expr } from '../../expressions/expression.js';
import type { DynamicRange } from '../../plan/access.js';
import { runTimeRanges } from '../../ranges/run-time.js';
import type { Run } from '../runtime/scope.js';
import { cached } from '../runtime/storage.js';
import { rangeReader } from './range.js';
import type { Reading } from './reading.js';
import { tableScan } from './scan.js';

/** Derives ranges from the earlier tables' current rows, and reads the narrowest index, or else the whole table. */
export function dynamicRange({ condition, indexes }: DynamicRange, reading: Reading): Run {
  const { scope, step, data, visit } = reading;
  const scan = tableScan(reading);
  const evaluators = new WeakMap<Expr, Evaluator>();
  const valueOf = (expr: Expr) => cached(evaluators, expr, () => scope.value(expr))();
  return () => {
    let read = scan;
    let fewest = data.rowCount;
    for (const { index, ranges } of runTimeRanges(condition, step.relation, step.table, indexes, valueOf)) {
      const entries = data.index(index);
      const rows = ranges.map((range) => entries.locate(range)).reduce((sum, { from, to }) => sum + to - from, 0);
      if (rows >= fewest) continue;
      fewest = rows;
      read = () => rangeReader({ index, ranges, backward: false }, reading)(visit);
    }
    return read();
  };
}
