// The order in which a block's windows run, and which of them sort.
import type { SortKey } from '../../expressions/expression.js';
import { sameExpr } from '../../expressions/walk.js';
import type { WindowStage } from '../../plan/plan.js';
import type { Block, Window } from '../../query/query.js';
import { windowCallsOf } from '../../query/walk.js';

export type OrderedWindow = Omit<WindowStage, 'temporary'>;

const keysOf = (window: Window): SortKey[] => [...window.partitionBy, ...window.orderBy];

const sameOrder = (a: readonly SortKey[], b: readonly SortKey[]): boolean =>
  a.length === b.length && a.every((key, at) => key.descending === b[at].descending && sameExpr(key.expr, b[at].expr));

/** In order of definition, except that windows with one order follow the first of them and share its sort. */
export function orderWindows(block: Block): OrderedWindow[] {
  const calls = windowCallsOf(block);
  const runs: OrderedWindow[][] = [];
  block.windows.forEach((window, position) => {
    const stage = {
      window,
      position,
      calls: calls.filter((call) => call.window === position),
      sortKeys: keysOf(window),
    };
    if (stage.calls.length === 0) return;
    const run =
      stage.sortKeys.length > 0 ? runs.find(([first]) => sameOrder(first.sortKeys, stage.sortKeys)) : undefined;
    if (run) run.push({ ...stage, sortKeys: [] });
    else runs.push([stage]);
  });
  return runs.flat();
}
