// The rows and costs on the lines of FORMAT=TREE. They are derived from the join search's figures after the plan
// is fixed and decide nothing. An operator over an input that has no figures has none either.
import type { SetOperation } from '../query/query.js';
import type { Estimate } from './operator.js';
import type { TableStep } from './plan.js';

/** What handling one row costs above the join, whatever `row_evaluate_cost` is. */
const ROW_COST = 0.1;
const TEMPORARY_PAGE_COST = 0.25;
const TEMPORARY_BASE_PAGES = 10;
const TEMPORARY_ROWS_PER_PAGE = 20;

export const freeRows = (rows: number): Estimate => ({ rows, cost: 0, startCost: 0 });

export const rowsPassing = (step: TableStep): number => step.rows * step.filter;

/** A step's share of its join cost that falls to one scan. */
export function scanCost(step: TableStep, rowCost: number): number {
  const rows = rowsPassing(step);
  const cost = step.readCost + rowCost * rows;
  return step.prefixRows > 0 ? (cost * rows) / step.prefixRows : cost;
}

/** The figures of an operator that costs nothing and is thought to keep every row. */
export function passedOn(input: Estimate | undefined): Estimate | undefined {
  return input?.shownRows === undefined ? input : { rows: input.rows, cost: input.cost, startCost: input.startCost };
}

/** `step` is the first table of the inner side. */
export function nestedLoopEstimate(
  outer: Estimate | undefined,
  inner: Estimate | undefined,
  step: TableStep,
  rowCost: number,
): Estimate | undefined {
  if (!outer || !inner) return undefined;
  const fetched = step.filter > 0 ? outer.rows * (inner.rows / step.filter) : 0;
  return { rows: fetched * step.filter, cost: outer.cost + step.readCost + rowCost * fetched };
}

export function hashJoinEstimate(
  probe: Estimate | undefined,
  build: Estimate | undefined,
  step: TableStep,
  rowCost: number,
): Estimate | undefined {
  if (!probe || !build) return undefined;
  const pairs = probe.rows * build.rows;
  return { rows: pairs * step.filter, cost: build.cost + step.readCost + rowCost * pairs };
}

/** One pass over the input, which gives `rows` rows. */
export function processedEstimate(input: Estimate, rows: number): Estimate {
  return { rows, cost: input.cost + ROW_COST * input.rows, startCost: input.startCost };
}

export function limitEstimate(input: Estimate | undefined, count: number, offset: number): Estimate | undefined {
  if (!input) return undefined;
  const rows = Math.max(0, Math.min(input.rows, count + offset) - offset);
  const { startCost } = input;
  if (startCost === undefined) return { rows, cost: input.cost };
  if (input.rows < 1e-6) return { rows, cost: startCost, startCost };
  const costOf = (read: number): number => startCost + Math.min(1, read / input.rows) * (input.cost - startCost);
  return { rows, cost: costOf(count + offset), startCost: costOf(offset) };
}

/** Writing the inputs to a temporary table. Inputs without figures count as empty. */
export function fillEstimate(inputs: readonly (Estimate | undefined)[], operator?: SetOperation['operator']): Estimate {
  let rows: number | undefined;
  let inputCost = 0;
  for (const input of inputs) {
    if (!input) continue;
    inputCost += input.cost;
    if (rows === undefined) rows = input.rows;
    else if (operator === 'intersect') rows = Math.min(rows, input.rows);
    else if (operator !== 'except') rows += input.rows;
  }
  rows ??= 0;
  const cost = inputCost + ROW_COST * rows;
  return { rows, cost, startCost: cost, inputCost };
}

export function temporaryScanEstimate({ rows, cost, inputCost = 0 }: Estimate): Estimate {
  const pages = TEMPORARY_BASE_PAGES + Math.floor(rows) / TEMPORARY_ROWS_PER_PAGE;
  // MySQL adds the writing last, which decides how a total such as 6.135 is rounded.
  return { rows, cost: inputCost + TEMPORARY_PAGE_COST * pages + ROW_COST * rows, startCost: cost };
}

export function appendEstimate(inputs: readonly (Estimate | undefined)[]): Estimate | undefined {
  let [rows, cost] = [0, 0];
  for (const input of inputs) {
    if (!input) return undefined;
    rows += input.rows;
    cost += input.cost;
  }
  return { rows, cost, startCost: inputs.every((input) => input?.startCost === 0) ? 0 : undefined };
}

export function sortEstimate(input: Estimate | undefined, limit = Infinity): Estimate | undefined {
  if (!input) return undefined;
  const rows = Math.min(input.rows, limit);
  const comparisons = input.rows <= 1 ? 1 : input.rows + rows * Math.max(Math.log2(rows), 1);
  const cost = input.cost + ROW_COST * comparisons;
  return { rows, cost, startCost: cost };
}
