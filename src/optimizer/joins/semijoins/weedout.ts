// Duplicate weedout: run a plain join, and drop the combinations of outer rows that were seen before.
import { temporaryTableCosts } from '../../cost/join-costs.js';
import type { OpenSpan, Placement, SemijoinProgress } from '../placement.js';
import { before, type SpanContext, type SpanCost } from './span.js';

/** Stands for the row ids of the tables before the span. */
const PREFIX_ID_BYTES = 8;

export function trackWeedout(
  order: readonly Placement[],
  depth: number,
  previous: SemijoinProgress,
): OpenSpan | undefined {
  const nest = order[depth].table.semijoin;
  const open = previous.weedout;
  if (!nest) return open;
  const needs = nest.tables.union(nest.needed);
  return open ? { start: open.start, needs: open.needs.union(needs) } : { start: depth, needs };
}

export function weedoutCost(
  { settings }: SpanContext,
  order: readonly Placement[],
  start: number,
  last: number,
): SpanCost {
  const prefix = before(order, start);
  let { cost } = prefix;
  let [inner, outer, mostOuter] = [1, 1, 1];
  let rowBytes = start > 0 ? PREFIX_ID_BYTES : 0;
  for (const { table, fanout, filter, readCost } of order.slice(start, last + 1)) {
    cost += readCost + settings.row_evaluate_cost * (prefix.rows * inner * outer * fanout);
    if (table.semijoin) {
      inner *= fanout * filter;
      continue;
    }
    if (inner > 1) [inner, outer] = [1, outer * inner];
    outer *= fanout * filter;
    mostOuter *= table.rows * filter;
    rowBytes += table.profile.table.referenceBytes;
  }
  if (outer > mostOuter) {
    if (mostOuter > 0) inner *= outer / mostOuter;
    outer = mostOuter;
  }
  const { create, row } = temporaryTableCosts(settings, outer * rowBytes);
  const rows = prefix.rows * outer;
  return { cost: cost + create + (rows + prefix.rows * inner * outer) * row, rows };
}
