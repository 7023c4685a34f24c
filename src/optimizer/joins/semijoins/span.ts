import type { Settings } from '../../../settings/settings.js';
import type { TableSet } from '../../../support/bit-set.js';
import type { TraceList } from '../../../trace/trace.js';
import type { JoinGraph } from '../../tables/join-graph.js';
import { tracedName } from '../../tables/traced-name.js';
import type { AccessChooser } from '../best-access.js';
import type { Placement } from '../placement.js';
import { TableTally } from '../table-tally.js';

/** What a strategy needs to cost a stretch of a join order. */
export interface SpanContext {
  readonly graph: JoinGraph;
  readonly settings: Settings;
  readonly access: AccessChooser;
  /** Const tables and, where allowed, outer references. */
  readonly given: TableSet;
}

/** A strategy's figures, which replace those of the span's last table. */
export interface SpanCost {
  readonly cost: number;
  readonly rows: number;
  /** The span's tables with their accesses as the strategy would have them. */
  readonly placements?: readonly Placement[];
}

export const before = (order: readonly Placement[], start: number): SpanCost =>
  start === 0 ? { cost: 0, rows: 1 } : { cost: order[start - 1].prefixCost, rows: order[start - 1].prefixRows };

export function availableAt({ given }: SpanContext, order: readonly Placement[], depth: number): TableTally {
  const available = new TableTally(given);
  for (let at = 0; at < depth; at++) available.add(order[at].table.bit);
  return available;
}

/** A copy of a placement with its access chosen again for other prefix rows, or without a join buffer. */
export function chooseAgain(
  context: SpanContext,
  order: readonly Placement[],
  depth: number,
  prefixRows: number,
  allowBuffer: boolean,
  trace?: TraceList,
): Placement {
  const placement = order[depth].copy();
  const { table } = placement;
  const entry = trace?.item({ table: tracedName(table) });
  context.access.choose(placement, table, depth, prefixRows, availableAt(context, order, depth), allowBuffer, entry);
  return placement;
}

/** The cost of a span whose inner tables' duplicates are skipped as they arise. */
export function spanCost(
  { settings }: SpanContext,
  order: readonly Placement[],
  start: number,
  last: number,
  placementAt: (depth: number, prefixRows: number) => Placement,
): SpanCost {
  const prefix = before(order, start);
  const placements: Placement[] = [];
  let { cost } = prefix;
  let [inner, outer] = [1, 1];
  for (let depth = start; depth <= last; depth++) {
    const rows = prefix.rows * inner * outer;
    const placement = placementAt(depth, rows);
    placements.push(placement);
    cost += placement.readCost + settings.row_evaluate_cost * (rows * placement.fanout);
    if (placement.table.semijoin) inner *= placement.fanout * placement.filter;
    else outer *= placement.fanout * placement.filter;
  }
  return { cost, rows: prefix.rows * outer, placements };
}
