// What the formats say about a window: its text, and whether its rows are buffered.
import type { WindowCall } from '../expressions/expression.js';
import { printExpr, type PrintStyle } from '../expressions/print.js';
import { sameExpr } from '../expressions/walk.js';
import { printWindow } from '../query/print-window.js';
import type { Window } from '../query/query.js';
import { quoteIdentifierIfNeeded } from '../syntax/keywords.js';

const RANKING = new Set(['row_number', 'rank', 'dense_rank']);
const NEEDS_PARTITION = new Set(['ntile', 'cume_dist', 'percent_rank', 'lead', 'lag']);
/** A row that leaves the frame cannot be taken back out of these. */
const NOT_INVERTIBLE = new Set(['json_arrayagg', 'json_objectagg']);
const INEXACT_WHEN_INVERTED = new Set(['std', 'stddev_samp', 'variance', 'var_samp']);

/** Whether a function needs a row other than the current one and a running total. */
export function buffersFrames({ frame }: Window, calls: readonly WindowCall[]): boolean {
  const running =
    frame?.unit === 'rows' && frame.start.kind === 'unbounded-preceding' && frame.end.kind === 'current-row';
  return calls.some(({ name }) => NEEDS_PARTITION.has(name) || (!running && !RANKING.has(name)));
}

/** Whether each frame's value can be had from the previous frame's, without reading the frame again. */
export function evaluatesIncrementally({ frame, orderBy }: Window, calls: readonly WindowCall[]): boolean {
  const wholePartition = frame
    ? frame.start.kind === 'unbounded-preceding' && frame.end.kind === 'unbounded-following'
    : orderBy.length === 0;
  const invertible = ({ name, args, type }: WindowCall): boolean => {
    if (name === 'min' || name === 'max') return orderBy.length > 0 && sameExpr(args[0], orderBy[0].expr);
    if (name === 'sum' || name === 'avg') return type.kind !== 'float';
    return !NOT_INVERTIBLE.has(name) && !INEXACT_WHEN_INVERTED.has(name);
  };
  return wholePartition || calls.every(invertible);
}

/** What follows OVER. */
export const windowText = (window: Window, style: PrintStyle): string =>
  window.name === undefined
    ? printWindow(window, (expr) => printExpr(expr, style))
    : quoteIdentifierIfNeeded(window.name);
