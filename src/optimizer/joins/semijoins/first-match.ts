// FirstMatch: join the nest after all the tables it needs, and stop at its first match.
import type { TraceObject } from '../../../trace/trace.js';
import type { OpenSpan, Placement, SemijoinProgress } from '../placement.js';
import type { TableTally } from '../table-tally.js';
import { chooseAgain, type SpanContext, type SpanCost, spanCost } from './span.js';

export function trackFirstMatch(
  order: readonly Placement[],
  depth: number,
  previous: SemijoinProgress,
  remaining: TableTally,
): OpenSpan | undefined {
  const nest = order[depth].table.semijoin;
  if (!nest?.strategies.has('first-match') || remaining.holdsAny(nest.needed)) return undefined;
  if (previous.pending.isEmpty) return { start: depth, needs: nest.tables };
  const open = previous.firstMatch;
  const neededInside = open && order.slice(open.start, depth).some(({ table }) => nest.needed.has(table.number));
  return open && !neededInside ? { start: open.start, needs: open.needs.union(nest.tables) } : undefined;
}

/** The jump back after a match cannot leave an outer join that is still open. */
export function canJumpBack(order: readonly Placement[], start: number, last: number): boolean {
  const open = order[last].openJoin;
  return !open || (start > 0 && open.tables.has(order[start - 1].table.number));
}

export function firstMatchCost(
  context: SpanContext,
  order: readonly Placement[],
  start: number,
  last: number,
  trace?: TraceObject,
): SpanCost {
  const tables = trace?.object('recalculate_access_paths_and_cost')?.list('tables');
  return spanCost(context, order, start, last, (depth, rows) =>
    order[depth].buffered ? chooseAgain(context, order, depth, rows, start === last, tables) : order[depth],
  );
}
