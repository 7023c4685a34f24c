// Tries to read the first table in the order that ORDER BY or GROUP BY wants, changing its access if that pays.
import type { Index } from '../../catalog/catalog.js';
import { unwrap } from '../../expressions/properties.js';
import type { Access, RangeAccess } from '../../plan/access.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TraceObject } from '../../trace/trace.js';
import { indexOf, keyBytesOf, reversed, usedParts } from '../access/range-access.js';
import { isOutdone, type LookupBuilder } from '../refinement/access-methods.js';
import { rangeCondition } from '../refinement/recheck.js';
import type { Refinement, Step } from '../refinement/step.js';
import { indexMapOf } from '../tables/index-map.js';
import { tracedName } from '../tables/traced-name.js';
import { cheaperOrdering, mayPreferOrdering, type OrderingClause, type OrderingIndex } from './cheaper-ordering.js';
import { type IndexOrder, type OrderKey, readingOrder } from './index-order.js';

/** An access that gives the wanted order. */
export interface OrderedAccess {
  readonly access: Access;
  readonly index?: Index;
  readonly backward: boolean;
  /** The entries to read, if it is an index scan. */
  readonly entries: number;
  /** It is not the access that the step has, or that read backward. */
  readonly changed: boolean;
}

const isRange = (access: Access): access is RangeAccess => 'rows' in access;

export class SortAvoider {
  private readonly step: Step;

  constructor(
    private readonly refinement: Refinement,
    private readonly lookups: LookupBuilder,
  ) {
    [this.step] = refinement.main.steps;
  }

  /** Changes nothing. Undefined if the rows have to be sorted. */
  find(
    keys: readonly OrderKey[],
    clause: OrderingClause,
    limit: number,
    trace?: TraceObject,
  ): OrderedAccess | undefined {
    const { access, table } = this.step;
    const unchanged = { access, backward: false, entries: limit, changed: false };
    if (access.kind === 'lookup' && (access.type === 'eq_ref' || access.type === 'const')) return unchanged;
    if (access.kind === 'fulltext') {
      const byRelevance = keys.length === 1 && keys[0].descending && unwrap(keys[0].expr).kind === 'match';
      return byRelevance && !this.refinement.graph.block.aggregated ? unchanged : undefined;
    }
    if ((access.kind === 'lookup' && access.type === 'ref_or_null') || (isRange(access) && !indexOf(access)))
      return undefined;
    const candidates = this.indexesHolding(keys, clause);
    if (candidates.isEmpty) return undefined;

    const { range } = table;
    const found = this.search(keys, clause, limit, candidates, trace);
    table.range = range;
    trace?.set({
      index_order_summary: {
        table: tracedName(table),
        index_provides_order: found !== undefined,
        order_direction: !found ? 'undefined' : found.backward ? 'desc' : 'asc',
        index: (found?.index ?? ('index' in access ? access.index : undefined))?.name ?? 'unknown',
        plan_changed: found !== undefined && (found.changed || (found.backward && access.kind === 'lookup')),
      },
    });
    return found;
  }

  adopt({ access, backward, entries, changed }: OrderedAccess): void {
    const { step } = this;
    // MySQL forgets to change the type of a table scan that gains a forward range here.
    step.shownAsTableScan = step.access.kind === 'table-scan' && isRange(access) && !backward;
    if ((changed || (backward && isRange(access) && access !== step.access)) && !step.shownAsTableScan)
      step.stale = 'access';
    step.access = access.kind === 'range' && !backward ? { ...access, multiRangeRead: false } : access;
    step.table.range = isRange(step.access) ? step.access : undefined;
    if (access.kind === 'index-scan' && entries < step.table.rows) [step.rows, step.stale] = [entries, 'rows'];
  }

  private indexesHolding(keys: readonly OrderKey[], clause: OrderingClause): IndexSet {
    const { profile, relation } = this.step.table;
    const { btrees, holding } = indexMapOf(profile.table);
    let indexes = btrees.intersect(profile.hints.usable[clause]);
    for (const { expr } of keys) {
      const column = unwrap(expr);
      indexes = indexes.intersect(
        column.kind === 'column' && column.relation === relation ? holding[column.ordinal] : BitSet.EMPTY,
      );
    }
    // Automatic keys that no lookup uses are already gone.
    const { access, table } = this.step;
    return table.isTemporary
      ? indexes.intersect(access.kind === 'lookup' ? BitSet.of(access.index.number) : BitSet.EMPTY)
      : indexes;
  }

  private search(
    keys: readonly OrderKey[],
    clause: OrderingClause,
    limit: number,
    holding: IndexSet,
    trace?: TraceObject,
  ): OrderedAccess | undefined {
    const { step } = this;
    const { table } = step;
    const { covering } = table.profile;
    let access: Access | undefined = step.access;
    let current = 'index' in access ? access.index : undefined;
    let candidates = holding;
    if (current && !candidates.has(current.number)) {
      if (covering.has(current.number)) candidates = candidates.intersect(covering);
      const substitute = this.substituteFor(current, keys, candidates);
      if (substitute) [access, current] = [this.moveTo(substitute, keys, trace), substitute];
      if (!access) return undefined;
    }
    const order = current && candidates.has(current.number) ? readingOrder(table, current, keys) : undefined;
    const staying = order && {
      access,
      index: current,
      backward: order.backward,
      entries: limit,
      changed: access !== step.access,
    };
    if (staying && !staying.backward) return staying;

    if (access.kind === 'index-scan' && !order) current = undefined;
    const question = { step, later: this.refinement.main.steps.slice(1), keys, clause, candidates, limit, current };
    const winner = mayPreferOrdering(step, clause) ? cheaperOrdering(question) : undefined;
    if (staying && (!winner || winner.backward)) return this.turned(staying, order);
    return winner && this.switchTo(winner, clause, keys, trace);
  }

  /** The shortest index that starts like the current one and goes on to give the order. */
  private substituteFor(current: Index, keys: readonly OrderKey[], candidates: IndexSet): Index | undefined {
    const { table, access } = this.step;
    const used =
      access.kind === 'lookup'
        ? access.keys.length
        : isRange(access)
          ? usedParts(access)
          : table.profile.partsOf(current).length;
    let shortest: Index | undefined;
    for (const index of table.profile.table.indexes) {
      if (
        !candidates.has(index.number) ||
        index.parts.length < used ||
        index.keyBytes >= (shortest?.keyBytes ?? Infinity)
      )
        continue;
      if (current.extendedParts.slice(0, used).some((part, at) => part.column !== index.parts[at].column)) continue;
      const nullAlternative = table.lookups.some(
        (lookups) => lookups.index === index && lookups.parts.flat().some((key) => key.orNull),
      );
      if (!nullAlternative && readingOrder(table, index, keys)?.allowsRanges) shortest = index;
    }
    return shortest;
  }

  private moveTo(index: Index, keys: readonly OrderKey[], trace?: TraceObject): Access | undefined {
    const { step } = this;
    if (step.access.kind !== 'lookup') return this.rangeOn(index, keys, trace);
    const lookups = step.table.lookups.find((entry) => entry.index === index);
    const lookup = lookups && this.lookups.build(step, lookups);
    const range = lookup?.keys.every((key) => key.constant) ? this.rangeOn(index, keys, trace, true) : undefined;
    return lookup && range && isOutdone(lookup, keyBytesOf(range)) ? range : lookup;
  }

  /** With `forceRange` the range need not beat a table scan. */
  private rangeOn(
    index: Index,
    [first]: readonly OrderKey[],
    trace?: TraceObject,
    forceRange = false,
  ): RangeAccess | undefined {
    const { graph, ranges } = this.refinement;
    return ranges.analyse(this.step.table, {
      condition: rangeCondition(this.step),
      candidates: BitSet.of(index.number),
      limit: graph.block.options.foundRows ? Infinity : graph.limit,
      forceRange,
      order: first?.descending ? 'descending' : first?.free ? undefined : 'ascending',
      trace: trace
        ?.list('steps')
        ?.item()
        ?.object('rows_estimation', { table: tracedName(this.step.table), index: index.name }),
    }).best;
  }

  private switchTo(
    winner: OrderingIndex,
    clause: OrderingClause,
    keys: readonly OrderKey[],
    trace?: TraceObject,
  ): OrderedAccess | undefined {
    const { index, backward, entries } = winner;
    const { table, access } = this.step;
    const { profile } = table;
    const scansAndJoins = access.kind === 'table-scan' && this.refinement.main.steps.length > 1;
    if (scansAndJoins && entries >= table.rows && !profile.hints.forced[clause] && index !== profile.table.primaryKey)
      return undefined;
    const range = table.estimates[index.number] && winner.allowsRanges ? this.rangeOn(index, keys, trace) : undefined;
    const scan: Access = range ?? { kind: 'index-scan', index, backward: false };
    const found = { access: scan, index, backward, entries, changed: true };
    return backward ? this.turned(found, winner) : found;
  }

  private turned(found: OrderedAccess, { allowsRanges }: IndexOrder): OrderedAccess | undefined {
    const { access } = found;
    if (access.kind === 'lookup' || access.kind === 'index-scan')
      return { ...found, access: { ...access, backward: true } };
    if (access.kind === 'range' && access.backward) return found;
    const range = allowsRanges && isRange(access) ? reversed(access) : undefined;
    return range && { ...found, access: range };
  }
}
