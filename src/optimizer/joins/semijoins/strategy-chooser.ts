// Each time the search places a table, weighs the semijoin strategies whose spans end there.
import { BitSet, type TableSet } from '../../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../../trace/trace.js';
import type { SemijoinNest } from '../../tables/join-table.js';
import type { OpenSpan, Placement, SemijoinChoice, SemijoinProgress } from '../placement.js';
import type { TableTally } from '../table-tally.js';
import { canJumpBack, firstMatchCost, trackFirstMatch } from './first-match.js';
import { looseScanCost, trackLooseScan } from './loose-scan.js';
import { type MaterializedNest, materializeLookupCost, materializeScanCost } from './materialize.js';
import type { SpanContext, SpanCost } from './span.js';
import { trackWeedout, weedoutCost } from './weedout.js';

const NO_PROGRESS: SemijoinProgress = { pending: BitSet.EMPTY };

/** The comparison of strategies at one table. */
class Contest {
  cost: number;
  rows: number;

  constructor(
    private readonly placement: Placement,
    public pending: TableSet,
  ) {
    this.cost = placement.prefixCost;
    this.rows = placement.prefixRows;
  }

  take(strategy: SemijoinChoice, start: number, figures: SpanCost, handled: TableSet, entry?: TraceObject): void {
    entry?.set({ cost: figures.cost, rows: figures.rows, chosen: true });
    this.cost = figures.cost;
    this.rows = figures.rows;
    this.pending = this.pending.minus(handled);
    this.placement.strategy = strategy;
    this.placement.spanStart = start;
  }

  /** While duplicates remain, the current cost is not that of a valid plan, so any strategy beats it. */
  offer(
    strategy: SemijoinChoice,
    start: number,
    figures: SpanCost,
    handled: TableSet,
    entry?: TraceObject,
    enabled = true,
  ): void {
    entry?.set({ cost: figures.cost, rows: figures.rows, duplicate_tables_left: !this.pending.isEmpty, chosen: false });
    if (!this.pending.isEmpty || (enabled && figures.cost < this.cost))
      this.take(strategy, start, figures, handled, entry);
  }
}

export class StrategyChooser {
  private readonly order: readonly Placement[];

  constructor(
    private readonly context: SpanContext,
    private readonly materialized: ReadonlyMap<SemijoinNest, MaterializedNest>,
  ) {
    this.order = context.access.placements;
  }

  advance(depth: number, remaining: TableTally, trace?: TraceObject): void {
    const { order, context } = this;
    const placement = order[depth];
    const nest = placement.table.semijoin;
    const previous = order[depth - 1]?.progress ?? NO_PROGRESS;
    const choices = trace?.list('semijoin_strategy_choice');
    const contest = new Contest(placement, nest ? previous.pending.union(nest.tables) : previous.pending);
    const complete = (span?: OpenSpan): span is OpenSpan => span !== undefined && !remaining.holdsAny(span.needs);

    const firstMatch = trackFirstMatch(order, depth, previous, remaining);
    if (complete(firstMatch) && canJumpBack(order, firstMatch.start, depth)) {
      const { start, needs } = firstMatch;
      const entry = choices?.item({ strategy: 'FirstMatch' });
      contest.take('FirstMatch', start, firstMatchCost(context, order, start, depth, entry), needs, entry);
    }

    const looseScan = trackLooseScan(order, depth, previous, remaining);
    if (complete(looseScan)) {
      const entry = choices?.item({ strategy: 'LooseScan' });
      const figures = looseScanCost(context, order, looseScan.start, depth, entry);
      if (figures) contest.take('LooseScan', looseScan.start, figures, this.nestAt(looseScan.start).tables, entry);
      else entry?.set({ chosen: false });
    }

    const materializeScan = this.weighMaterialization(depth, previous, remaining, contest, choices);

    const weedout = trackWeedout(order, depth, previous);
    if (complete(weedout)) {
      const { start, needs } = weedout;
      const entry = choices?.item({ strategy: 'DuplicatesWeedout' });
      const enabled = this.nestAt(start).strategies.has('weedout');
      contest.offer('DuplicateWeedout', start, weedoutCost(context, order, start, depth), needs, entry, enabled);
    }

    placement.prefixCost = contest.cost;
    placement.prefixRows = contest.rows;
    placement.progress = { pending: contest.pending, firstMatch, looseScan, materializeScan, weedout };
  }

  /** Weedout is the last resort even when it is switched off. */
  usesDisabledStrategy(last: number): boolean {
    for (let depth = 0; depth <= last; depth++) {
      const { strategy, spanStart } = this.order[depth];
      if (strategy !== 'DuplicateWeedout') continue;
      const span = this.order.slice(spanStart, depth + 1);
      if (span.some(({ table }) => table.semijoin?.strategies.has('weedout') === false)) return true;
    }
    return false;
  }

  /** Gives the MaterializeScan span that is open after this table. */
  private weighMaterialization(
    depth: number,
    previous: SemijoinProgress,
    remaining: TableTally,
    contest: Contest,
    choices?: TraceList,
  ): OpenSpan | undefined {
    const { order } = this;
    const nest = order[depth].table.semijoin;
    let scan = order[depth - 1]?.strategy === 'MaterializeScan' ? undefined : previous.materializeScan;
    const planned = nest && this.materialized.get(nest);
    const start = depth + 1 - (nest?.tables.size ?? 0);
    if (planned && start >= 0 && order.slice(start, depth).every(({ table }) => table.semijoin === nest)) {
      if (planned.canLookUp && !remaining.holdsAny(nest.needed)) {
        const entry = choices?.item({ strategy: 'MaterializeLookup' });
        contest.offer('MaterializeLookup', start, materializeLookupCost(planned, order, start), nest.tables, entry);
      } else if (!nest.anti) {
        scan = { start, needs: nest.tables.union(nest.needed) };
        choices?.item({ strategy: 'MaterializeScan', choice: 'deferred' });
      }
    }
    if (!scan) return undefined;

    const scanned = this.nestAt(scan.start);
    const scannedPlan = this.materialized.get(scanned);
    if (!scannedPlan || (nest && nest !== scanned)) return undefined;
    if (!remaining.holdsAny(scan.needs)) {
      const entry = choices?.item({ strategy: 'MaterializeScan' });
      const figures = materializeScanCost(this.context, scannedPlan, order, scan.start, depth, entry);
      contest.offer('MaterializeScan', scan.start, figures, scanned.tables, entry);
    }
    return scan;
  }

  private nestAt(start: number): SemijoinNest {
    const nest = this.order[start].table.semijoin;
    if (!nest) throw new Error('A semijoin span starts at a table of no nest');
    return nest;
  }
}
