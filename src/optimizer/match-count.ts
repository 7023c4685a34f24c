// A full-text search knows how many rows it found, so MySQL answers a COUNT(*) over one while planning.
import type { Aggregate } from '../expressions/expression.js';
import type { Block } from '../query/query.js';
import type { Extremes } from './access/extremes.js';
import { countsRows } from './operators/aggregates.js';
import type { QueryPlanner } from './query-planner.js';

/** Undefined unless the block selects only row counts of one table, and its whole WHERE is a MATCH. */
export function readMatchCount(planner: QueryPlanner, block: Block): Extremes | undefined {
  if (block.where?.kind !== 'match' || block.relations.length > 1 || block.having) return undefined;
  const counts = block.select
    .map(({ expr }) => expr)
    .filter((expr): expr is Aggregate => expr.kind === 'aggregate' && countsRows(expr));
  if (counts.length < block.select.length) return undefined;
  const { hasDataset, rows } = planner.context;
  const count = hasDataset
    ? rows.firstResult(planner.plan({ ...block, limit: undefined }, { kind: 'derived', searches: true }))?.[0]
    : undefined;
  return { message: 'Select tables optimized away', values: new Map(counts.map(({ id }) => [id, count])) };
}
