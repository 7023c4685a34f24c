// Looks for an index that gives an order so cheaply, with LIMIT cutting it short, that it beats the chosen access.
import type { Index } from '../../catalog/catalog.js';
import type { IndexSet } from '../../support/bit-set.js';
import { pageCost } from '../cost/table-costs.js';
import type { Step } from '../refinement/step.js';
import { type IndexOrder, type OrderKey, readingOrder } from './index-order.js';

const f32 = Math.fround;

export type OrderingClause = 'group' | 'order';

export interface OrderingQuestion {
  readonly step: Step;
  /** The steps joined after it. */
  readonly later: readonly Step[];
  readonly keys: readonly OrderKey[];
  readonly clause: OrderingClause;
  readonly candidates: IndexSet;
  readonly limit: number;
  /** The index that the step reads now. */
  readonly current?: Index;
}

export interface OrderingIndex extends IndexOrder {
  readonly index: Index;
  /** The index entries that are expected to be read. */
  readonly entries: number;
}

export function mayPreferOrdering({ table: { profile }, access }: Step, clause: OrderingClause): boolean {
  return (
    profile.settings.optimizer_switch.prefer_ordering_index ||
    profile.hints.forced[clause] ||
    access.kind === 'table-scan'
  );
}

export function cheaperOrdering(question: OrderingQuestion): OrderingIndex | undefined {
  const { step, keys, clause, candidates, limit, current } = question;
  const { table, access } = step;
  const { profile, rows } = table;
  const forced = profile.hints.forced[clause];
  const scans = access.kind === 'table-scan' || access.kind === 'index-scan' || access.kind === 'dynamic-range';
  const matching = matchingRows(question);
  let leader: (OrderingIndex & { readonly covering: boolean; readonly estimate: number }) | undefined;
  // MySQL does not reset this between indexes, so each one rescales the figure of the one before.
  let entries = limit;

  for (const index of profile.table.indexes) {
    const order = candidates.has(index.number) ? readingOrder(table, index, keys) : undefined;
    if (!order) continue;
    const covering = profile.covering.has(index.number) || index === profile.table.primaryKey;
    if (!covering && entries === Infinity && (current || !(clause === 'group' || forced))) continue;
    entries = scaledEntries(question, index, order.parts, entries === Infinity ? rows : entries, matching);

    const perKey = Math.max(1, table.rowsPerKey(index, index.parts.length) ?? 1);
    const cost = f32(f32(entries) / perKey) * Math.min(pageCost(profile, perKey), table.scanCost);
    if (!(cost < step.placement.readCost || (scans && (covering || clause === 'group' || forced)))) continue;
    const currentCovers = current !== undefined && profile.covering.has(current.number);
    if (covering ? currentCovers && Math.floor(matching) < entries : leader?.covering) continue;

    const estimate = table.estimates[index.number]?.rows ?? rows;
    const better =
      !leader ||
      (leader.backward && !order.backward) ||
      (entries <= Math.min(estimate, leader.estimate)
        ? index.parts.length < leader.index.parts.length
        : estimate < leader.estimate);
    if (better) leader = { index, covering, estimate, entries: limit === Infinity ? rows : entries, ...order };
  }
  return leader?.index === current ? undefined : leader;
}

function matchingRows({ step: { table, access }, current }: OrderingQuestion): number {
  if (!current || access.kind !== 'lookup' || access.type !== 'ref') return table.matchingRows;
  return table.estimates[current.number]?.rows ?? table.rowsPerKey(current, access.keys.length) ?? 1;
}

/** From result rows to index entries: times the rows of a group, less for a join that multiplies, more for a filter. */
function scaledEntries(
  { step: { table }, later, clause }: OrderingQuestion,
  index: Index,
  parts: number,
  wanted: number,
  matching: number,
): number {
  const { rows } = table;
  let entries = wanted;
  if (clause === 'group') {
    const measured = parts > 0 && parts <= table.profile.partsOf(index).length;
    const perGroup = Math.max(1, (measured && table.rowsPerKey(index, parts)) || 1);
    entries = entries > f32(f32(rows) / perGroup) ? rows : Math.trunc(f32(f32(entries) * perGroup));
  }
  if (!later.some((step) => step.stale)) {
    const fanout = later.reduce((product, step) => product * step.rows * step.filter, 1);
    entries = Math.floor(Math.max(entries / fanout, 1));
  }
  if (entries > matching) return rows;
  return matching > rows ? entries : Math.floor((entries * rows) / matching);
}
