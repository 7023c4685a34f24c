// The rows and filter that EXPLAIN shows, which for a scan differ from those the search worked with.
import { conjuncts } from '../../expressions/walk.js';
import { RowFilter } from '../joins/row-filter.js';
import { TableTally } from '../joins/table-tally.js';
import { isLookup, type Refinement, type Step } from './step.js';

export function settleFigures(refinement: Refinement, step: Step): void {
  if (step.inner) return;
  if (!isLookup(step) && step.stale !== 'rows') {
    const { access, table, shownAsTableScan } = step;
    const fetched = 'rows' in access && !shownAsTableScan ? access.rows : table.rows;
    step.filter = fetched === 0 ? 0 : Math.fround(step.filter * Math.fround(step.rows / fetched));
    step.rows = fetched;
  }
  if (step.stale) step.filter = recomputedFilter(refinement, step);
}

function recomputedFilter({ context, graph, constants }: Refinement, { table, access, rows, before }: Step): number {
  if (!context.settings.optimizer_switch.condition_fanout_filter) return 1;
  const filter = new RowFilter(graph, table, constants, conjuncts(graph.where));
  const available = new TableTally(before);
  if (access.kind !== 'lookup') return filter.afterScan(rows, available);
  return filter.afterLookup({ index: access.index, parts: [] }, access.keys.length, rows, available);
}
