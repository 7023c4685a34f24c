import type { Constants } from '../../expressions/constants.js';
import type { Evaluator } from '../../expressions/environment.js';
import type { Expr } from '../../expressions/expression.js';
import { isDeterministic } from '../../expressions/properties.js';
import type { DynamicRange } from '../../plan/access.js';
import { referencesOf } from '../../query/walk.js';
import { rangesFor } from '../../ranges/run-time.js';
import { cached } from '../runtime/memo.js';
import type { Run } from '../runtime/scope.js';
import { rangeReader } from './range.js';
import type { Reading } from './reading.js';
import { tableScan } from './scan.js';

/** Takes the current rows of the earlier tables as constants. */
function earlierRows({ scope, step }: Reading): Constants {
  const relations = scope.steps.map(({ relation }) => relation);
  const unread = new Set(relations.slice(relations.indexOf(step.relation)));
  const verdicts = new WeakMap<Expr, boolean>();
  const evaluators = new WeakMap<Expr, Evaluator>();
  const isKnown = (expr: Expr): boolean =>
    isDeterministic(expr) && !referencesOf([expr]).columns.some(({ relation }) => unread.has(relation));
  return {
    isConstant: (expr) => cached(verdicts, expr, () => isKnown(expr)),
    valueOf: (expr) => cached(evaluators, expr, () => scope.value(expr))(),
  };
}

/** Derives ranges afresh for each outer row, and reads the narrowest index, or else the whole table. */
export function dynamicRange({ condition, indexes }: DynamicRange, reading: Reading): Run {
  const { step, data, visit } = reading;
  const scan = tableScan(reading);
  const constants = earlierRows(reading);
  const candidates = step.table.indexes.filter((index) => index.kind === 'btree' && indexes.has(index.number));
  return () => {
    let read = scan;
    let fewest = data.rowCount;
    for (const index of candidates) {
      const ranges = rangesFor(step.relation, index, condition, constants);
      if (!ranges) continue;
      const entries = data.index(index);
      const rows = ranges.map((range) => entries.locate(range)).reduce((sum, { from, to }) => sum + to - from, 0);
      if (rows >= fewest) continue;
      fewest = rows;
      read = () => rangeReader({ index, ranges, backward: false }, reading)(visit);
    }
    return read();
  };
}
