// What the formats say about a window: its text, and whether its rows are buffered.
import type { SortKey, WindowCall } from '../expressions/expression.js';
import { printExpr, type PrintStyle } from '../expressions/print.js';
import { sameExpr } from '../expressions/walk.js';
import type { FrameBound, Window } from '../query/query.js';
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

export const windowKeyText = ({ expr, descending }: SortKey, style: PrintStyle): string =>
  printExpr(expr, style) + (descending ? ' desc' : '');

/** What follows OVER. */
export function windowText({ name, partitionBy, orderBy, frame }: Window, style: PrintStyle): string {
  if (name !== undefined) return quoteIdentifierIfNeeded(name);
  const clause = (words: string, keys: readonly SortKey[]): string =>
    keys.length > 0 ? `${words} ${keys.map((key) => windowKeyText(key, style)).join(',')} ` : '';
  const extent =
    frame && `${frame.unit.toUpperCase()} BETWEEN ${boundText(frame.start, style)} AND ${boundText(frame.end, style)}`;
  return `(${clause('PARTITION BY', partitionBy)}${clause('ORDER BY', orderBy)}${extent ?? ''}) `;
}

function boundText(bound: FrameBound, style: PrintStyle): string {
  const words = bound.kind.replace('-', ' ').toUpperCase();
  if (!('distance' in bound)) return words;
  const distance = printExpr(bound.distance, style);
  return bound.unit ? `INTERVAL ${distance} ${bound.unit.toLowerCase()}  ${words}` : `${distance} ${words}`;
}
