// How figures and names appear in sentences.
import type { Expr } from '../expressions/expression.js';
import { printExpr } from '../expressions/print.js';
import type { TableStep } from '../plan/plan.js';

const LONGEST_EXPRESSION = 120;

const grouped = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');

export const amount = (value: number): string =>
  value >= 1e15 ? value.toExponential(1) : value >= 100 ? grouped(value) : String(Number(value.toPrecision(3)));

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  Math.round(count) === 1 ? `1 ${noun}` : `${amount(Math.round(count))} ${plural}`;

export const rowCount = (rows: number): string => counted(Math.max(1, rows), 'row');

export const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** Such as `12 times less`, `35% more` or `the same`. */
export function workChange(before: number, after: number): string {
  const [low, high] = [Math.min(before, after), Math.max(before, after)];
  const direction = after < before ? 'less' : 'more';
  if (high - low <= high / 200) return 'the same';
  if (low === 0) return direction;
  if (high < 2 * low) return `${percent((high - low) / before)} ${direction}`;
  return `${amount(Number((high / low).toPrecision(2)))} times ${direction}`;
}

export const tableLabel = ({ table, relation, source }: TableStep): string =>
  source.kind !== 'base' || table.name === relation.alias ? relation.alias : `${table.name} (${relation.alias})`;

export function sqlText(expr: Expr): string {
  const text = printExpr(expr, { format: 'tree' });
  const bare = ['comparison', 'like', 'between', 'in-list'].includes(expr.kind)
    ? text.replace(/^\((.*)\)$/s, '$1')
    : text;
  return bare.length > LONGEST_EXPRESSION ? `${bare.slice(0, LONGEST_EXPRESSION)}…` : bare;
}

/** For JSON answers, where further digits would be noise. */
export const rounded = (value: number): number => Math.round(value * 100) / 100;
