import type { TraceList } from '../../../trace/trace.js';
import type { SemijoinNest } from '../../tables/join-table.js';
import type { Placement, SemijoinChoice } from '../placement.js';
import { firstMatchCost } from './first-match.js';
import { looseScanCost } from './loose-scan.js';
import { type MaterializedNest, materializeScanCost } from './materialize.js';
import type { SpanContext } from './span.js';

/** The positions that one strategy covers. For materialization they are the nest's own. */
export interface ChosenSpan {
  readonly strategy: SemijoinChoice;
  readonly first: number;
  readonly last: number;
  readonly materialized?: MaterializedNest;
}

/** Settles the strategies of the best order from its end backwards, and gives each table the access they imply. */
export function settleStrategies(
  context: SpanContext,
  order: Placement[],
  nests: ReadonlyMap<SemijoinNest, MaterializedNest>,
  trace?: TraceList,
): ChosenSpan[] {
  const spans: ChosenSpan[] = [];
  const replace = (from: number, placements: readonly Placement[] = []) =>
    order.splice(from, placements.length, ...placements);
  for (let last = order.length - 1; last >= 0; last--) {
    const { strategy, spanStart: first } = order[last];
    if (!strategy) continue;
    const entry = trace?.item({ final_semijoin_strategy: strategy });
    const { semijoin } = order[first].table;
    const materialized = semijoin && strategy.startsWith('Materialize') ? nests.get(semijoin) : undefined;
    if (materialized) {
      const end = first + materialized.placements.length;
      replace(first, materialized.placements);
      if (strategy === 'MaterializeScan') {
        replace(end, materializeScanCost(context, materialized, order, first, last, entry).placements);
      }
      spans.unshift({ strategy, first, last: end - 1, materialized });
    } else {
      if (strategy === 'FirstMatch') replace(first, firstMatchCost(context, order, first, last, entry).placements);
      if (strategy === 'LooseScan') replace(first, looseScanCost(context, order, first, last, entry)?.placements);
      spans.unshift({ strategy, first, last });
    }
    last = first;
  }
  return spans;
}
