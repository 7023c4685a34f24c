import type { Expr, SortKey } from '../expressions/expression.js';
import type { FrameBound, Window } from './query.js';

type Print = (expr: Expr) => string;

export const printSortKey = ({ expr, descending }: SortKey, print: Print): string =>
  print(expr) + (descending ? ' desc' : '');

/** A window's definition, in its parentheses. */
export function printWindow({ partitionBy, orderBy, frame }: Window, print: Print): string {
  const clause = (words: string, keys: readonly SortKey[]): string =>
    keys.length > 0 ? `${words} ${keys.map((key) => printSortKey(key, print)).join(',')} ` : '';
  const extent =
    frame &&
    `${frame.unit.toUpperCase()} BETWEEN ${printBound(frame.start, print)} AND ${printBound(frame.end, print)}`;
  return `(${clause('PARTITION BY', partitionBy)}${clause('ORDER BY', orderBy)}${extent ?? ''}) `;
}

function printBound(bound: FrameBound, print: Print): string {
  const words = bound.kind.replace('-', ' ').toUpperCase();
  if (!('distance' in bound)) return words;
  const distance = print(bound.distance);
  return bound.unit ? `INTERVAL ${distance} ${bound.unit.toLowerCase()}  ${words}` : `${distance} ${words}`;
}
