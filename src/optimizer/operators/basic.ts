// Constructors for the operators that every stage uses, each with its figures.
import { and } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { fillEstimate, freeRows, limitEstimate, passedOn, temporaryScanEstimate } from '../../plan/figures.js';
import type { Buffer, LimitRows, Operator, SingleRow } from '../../plan/operator.js';

export const singleRow = (): SingleRow => ({ kind: 'single-row', estimate: freeRows(1) });

export function filtered(input: Operator, conditions: readonly Expr[], estimate = passedOn(input.estimate)): Operator {
  if (conditions.length === 0) return input;
  return { kind: 'filter', input, condition: conditions.length === 1 ? conditions[0] : and(conditions), estimate };
}

export const limited = (input: Operator, count: number, offset = 0): LimitRows => ({
  kind: 'limit',
  input,
  count,
  offset,
  estimate: limitEstimate(input.estimate, count, offset),
});

export const streamed = (input: Operator): Buffer => ({
  kind: 'buffer',
  input,
  streaming: true,
  estimate: passedOn(input.estimate),
});

export function stored(input: Operator, distinctOn?: readonly Expr[], limit?: number): Buffer {
  const fill = fillEstimate([input.estimate]);
  return { kind: 'buffer', input, streaming: false, distinctOn, limit, fill, estimate: temporaryScanEstimate(fill) };
}
