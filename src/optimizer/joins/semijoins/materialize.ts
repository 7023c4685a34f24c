// Materialization: fill a table with the nest's distinct values once, then look them up or scan them.
import type { Expr } from '../../../expressions/expression.js';
import type { Settings } from '../../../settings/settings.js';
import { BitSet } from '../../../support/bit-set.js';
import type { TraceObject } from '../../../trace/trace.js';
import { classOf, collationOf, displayLength, isTemporal } from '../../../values/type-info.js';
import { temporaryTableCosts } from '../../cost/join-costs.js';
import type { JoinGraph } from '../../tables/join-graph.js';
import type { Placement } from '../placement.js';
import { before, chooseAgain, type SpanContext, type SpanCost } from './span.js';

export interface MaterializationCost {
  /** Of running the inner query and writing its rows. */
  readonly build: number;
  /** Of reading or looking up one row. */
  readonly rowCost: number;
  readonly distinctRows: number;
}

/** A nest planned on its own. */
export interface MaterializedNest extends MaterializationCost {
  readonly placements: readonly Placement[];
  readonly canLookUp: boolean;
}

const WIDE_INTEGER_LENGTH = 10;

function estimatedBytes({ type }: Expr): number {
  if (isTemporal(type) || type.kind === 'geometry') return 8;
  switch (classOf(type)) {
    case 'double':
      return 8;
    case 'decimal':
      return 10;
    case 'integer':
      return displayLength(type) >= WIDE_INTEGER_LENGTH ? 8 : 4;
    case 'string':
      return displayLength(type) * collationOf(type).maxBytes;
  }
}

export function materializationCost(
  graph: JoinGraph,
  settings: Settings,
  select: readonly Expr[],
  inner: SpanCost,
): MaterializationCost {
  const sources = select.reduce((tables, expr) => tables.union(graph.tablesOf(expr)), BitSet.EMPTY);
  const combinations = graph.members(sources).reduce((rows, table) => rows * table.matchingRows, 1);
  const distinctRows = Math.min(inner.rows, combinations);
  const rowBytes = select.reduce((bytes, expr) => bytes + estimatedBytes(expr), 0);
  const { create, row } = temporaryTableCosts(settings, rowBytes * distinctRows);
  return { build: create + row * inner.rows + inner.cost, rowCost: row, distinctRows };
}

export function materializeLookupCost(nest: MaterializedNest, order: readonly Placement[], start: number): SpanCost {
  const { cost, rows } = before(order, start);
  return { cost: cost + (nest.build + rows * nest.rowCost), rows };
}

/** `placements` are those of the outer tables that follow the nest. */
export function materializeScanCost(
  context: SpanContext,
  nest: MaterializedNest,
  order: readonly Placement[],
  start: number,
  last: number,
  trace?: TraceObject,
): SpanCost {
  const tables = trace?.object('recalculate_access_paths_and_cost')?.list('tables');
  const prefix = before(order, start);
  const placements: Placement[] = [];
  let cost = prefix.cost + (nest.build + prefix.rows * (nest.rowCost * nest.distinctRows));
  let outer = 1;
  for (let depth = start + nest.placements.length; depth <= last; depth++) {
    const rows = prefix.rows * nest.distinctRows * outer;
    const placement = chooseAgain(context, order, depth, rows, true, tables);
    placements.push(placement);
    cost += placement.readCost + context.settings.row_evaluate_cost * (rows * placement.fanout);
    outer *= placement.fanout * placement.filter;
  }
  return { cost, rows: prefix.rows * outer, placements };
}
