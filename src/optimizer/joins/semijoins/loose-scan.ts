// LooseScan: read the nest first, along an index that groups its duplicates, and take one match from each group.
import type { Expr } from '../../../expressions/expression.js';
import { sameExpr } from '../../../expressions/walk.js';
import { BitSet } from '../../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../../trace/trace.js';
import { indexOnlyCost } from '../../cost/table-costs.js';
import { findSet } from '../../equality-scope.js';
import type { IndexLookups, JoinTable, SemijoinNest } from '../../tables/join-table.js';
import { conditionScopes } from '../indexable-predicates.js';
import type { OpenSpan, Placement, SemijoinProgress } from '../placement.js';
import type { TableTally } from '../table-tally.js';
import { availableAt, before, chooseAgain, type SpanContext, type SpanCost, spanCost } from './span.js';

const MAX_EQUALITIES = 64;

export function trackLooseScan(
  order: readonly Placement[],
  depth: number,
  previous: SemijoinProgress,
  remaining: TableTally,
): OpenSpan | undefined {
  const { table } = order[depth];
  const nest = table.semijoin;
  if (nest && previous.pending.isEmpty && canDrive(table, nest, remaining)) {
    return { start: depth, needs: nest.tables.union(nest.needed) };
  }
  const open = previous.looseScan;
  if (!open || order[depth - 1].strategy === 'LooseScan') return undefined;
  const driver = order[open.start].table;
  const nestIsComplete = !remaining.holdsAny(driver.semijoin?.tables ?? BitSet.EMPTY);
  if (nest ? nest !== driver.semijoin : !nestIsComplete) return undefined;
  return nest && depth === open.start + 1 && table.outerJoin !== driver.outerJoin ? undefined : open;
}

function canDrive(table: JoinTable, nest: SemijoinNest, remaining: TableTally): boolean {
  return (
    nest.strategies.has('loose-scan') &&
    !nest.anti &&
    nest.inner.length <= MAX_EQUALITIES &&
    remaining.holdsAll(nest.tables.minus(table.bit)) &&
    !remaining.holdsAny(nest.correlated) &&
    remaining.holdsAny(nest.needed) &&
    table.lookups.length > 0 &&
    !table.isTemporary
  );
}

/** Undefined if no index of the first table groups the duplicates. */
export function looseScanCost(
  context: SpanContext,
  order: readonly Placement[],
  start: number,
  last: number,
  trace?: TraceObject,
): SpanCost | undefined {
  const tables = trace?.object('recalculate_access_paths_and_cost')?.list('tables');
  const driver = drivingPlacement(context, order, start, tables);
  if (!driver) return undefined;
  const lastInner = order.slice(0, last + 1).findLastIndex(({ table }) => table.semijoin);
  return spanCost(context, order, start, last, (depth, rows) => {
    if (depth === start) return driver;
    return order[depth].buffered ? chooseAgain(context, order, depth, rows, depth > lastInner, tables) : order[depth];
  });
}

interface Costed {
  readonly boundMask: number;
  readonly fanout: number;
  readonly readCost: number;
}

function drivingPlacement(
  context: SpanContext,
  order: readonly Placement[],
  depth: number,
  trace?: TraceList,
): Placement | undefined {
  const { access, settings } = context;
  const prefix = before(order, depth);
  const costed = new Map<IndexLookups, Costed>();
  access.listener = (lookups, boundMask, fanout, readCost) => costed.set(lookups, { boundMask, fanout, readCost });
  const driver = chooseAgain(context, order, depth, prefix.rows, false, trace);
  access.listener = undefined;

  const { table } = driver;
  const available = availableAt(context, order, depth);
  const indexes = trace?.item()?.object('searching_loose_scan_index')?.list('indexes');
  let boundParts = 0;
  driver.readCost = Infinity;
  const offer = (lookups: IndexLookups, keyParts: number, isLookup: boolean, fanout: number, readCost: number) => {
    if (readCost >= driver.readCost) return { cost: readCost, chosen: false };
    Object.assign(driver, { lookup: isLookup ? lookups : undefined, fanout, readCost, buffered: false });
    driver.looseScan = { index: lookups.index, keyParts };
    boundParts = 31 - Math.clz32((costed.get(lookups)?.boundMask ?? 0) ^ ((costed.get(lookups)?.boundMask ?? 0) + 1));
    return { cost: readCost, chosen: true };
  };

  let ranged: { lookups: IndexLookups; keyParts: number } | undefined;
  for (const lookups of table.lookups) {
    const { index } = lookups;
    const lookup = costed.get(lookups);
    const keyParts = groupingParts(context, table, lookups, lookup?.boundMask ?? 0, available);
    const entry = indexes?.item({ index: index.name, index_can_remove_duplicates: keyParts > 0 });
    if (keyParts === 0) continue;
    if (table.range?.kind === 'range' && table.range.index === index) ranged = { lookups, keyParts };
    if (lookup) {
      const ref = offer(lookups, keyParts, true, lookup.fanout, lookup.readCost);
      entry?.set({ ref });
    } else if (table.profile.covering.has(index.number)) {
      const groups = table.rows / (table.rowsPerKey(index, keyParts) ?? 1);
      const scan = offer(lookups, keyParts, false, groups, indexOnlyCost(table.profile, index, table.rows));
      entry?.set({ covering_scan: scan });
    }
  }
  if (ranged && depth === 0) offer(ranged.lookups, ranged.keyParts, false, table.baseRows, table.baseCost);
  if (driver.readCost === Infinity) return undefined;

  const filter = access.filters[table.number];
  driver.filter = driver.lookup
    ? filter.afterLookup(driver.lookup, boundParts, driver.fanout, available)
    : filter.afterScan(driver.fanout, available);
  const rows = prefix.rows * driver.fanout;
  driver.prefixCost = prefix.cost + driver.readCost + settings.row_evaluate_cost * rows;
  driver.prefixRows = rows * driver.filter;
  return driver;
}

/** How many leading parts of an index tell the nest's distinct values apart; 0 if it cannot. */
function groupingParts(
  context: SpanContext,
  { semijoin: nest }: JoinTable,
  { index, parts }: IndexLookups,
  boundMask: number,
  available: TableTally,
): number {
  if (!nest) return 0;
  let handledMask = 0;
  for (const [pair, outer] of nest.outer.entries()) {
    if (isKnown(context, nest, outer, available)) continue;
    const position = parts.findIndex(
      (candidates, at) =>
        index.extendedParts[at].prefix === undefined &&
        candidates.some(({ column, tables }) => sameExpr(column, nest.inner[pair]) && !available.holdsAll(tables)),
    );
    if (position < 0) return 0;
    handledMask |= 1 << position;
  }
  const keyParts = 32 - Math.clz32(handledMask);
  return (((1 << keyParts) - 1) & ~(boundMask | handledMask)) === 0 ? keyParts : 0;
}

function isKnown({ graph }: SpanContext, nest: SemijoinNest, outer: Expr, available: TableTally): boolean {
  const set = outer.kind === 'column' ? findSet(conditionScopes(graph).get(nest.outerJoin), outer) : undefined;
  return [outer, ...(set?.columns ?? [])].some((expr) => available.holdsAll(graph.tablesOf(expr)));
}
