// How many rows lie in an index's ranges: known outright, taken from the statistics, or found by dives.
import type { Index } from '../../catalog/catalog.js';
import { someExpr, unwrap } from '../../expressions/properties.js';
import { isGrouped } from '../../query/walk.js';
import type { Path } from '../../ranges/enumerate.js';
import { fixedParts, type PartSet } from '../../ranges/intervals.js';
import type { KeyRange } from '../../ranges/key-range.js';
import type { EstimateSource, RowEstimate, TableStatistics } from '../../statistics/statistics.js';
import { leastTrusted, type Search } from './search.js';

/** `statistics`: for points, because there are many. `skipped`: for nearly all ranges, because the index is forced. */
export type Diving = 'dives' | 'statistics' | 'skipped';

const ONE_ROW: RowEstimate = { rows: 1, source: 'pinned' };
const ASSUMED_ROW: RowEstimate = { rows: 1, source: 'statistics' };
const RANGES_BETWEEN_TIME_CHECKS = 1024;

const followsNull = (path: Path): boolean => path.points.some((bound) => bound.value === null);
const hasNull = (path: Path): boolean => followsNull(path) || path.last.low?.value === null;
const isNotNullTest = ({ last: { low, high } }: Path): boolean => low?.value === null && low.open && !high;

export function hasManyPoints({ profile }: Search, paths: readonly Path[]): boolean {
  const limit = profile.settings.eq_range_index_dive_limit;
  if (limit <= 1) return limit === 1;
  return paths.length >= limit && paths.filter((path) => path.allPoints && !hasNull(path)).length >= limit;
}

function givesOrder({ profile, request }: Search, index: Index, set: PartSet): boolean {
  const parts = profile.partsOf(index);
  const fixed = fixedParts(set);
  let position = 0;
  let backward: boolean | undefined;
  return request.block.orderBy.every((key) => {
    const expr = unwrap(key.expr);
    if (expr.kind !== 'column') return false;
    const at = parts.findIndex((part) => part.column.ordinal === expr.ordinal && part.prefix === undefined);
    if (at >= 0 && at < fixed) return true;
    if (at !== Math.max(position, fixed)) return false;
    position = at + 1;
    backward ??= key.descending !== parts[at].descending;
    return backward === (key.descending !== parts[at].descending);
  });
}

/** When FORCE INDEX leaves no choice, no estimate could change the plan. */
export function skipsDives(search: Search, index: Index, set: PartSet): boolean {
  const { hints } = search.profile;
  const { block, isLoneTable, command } = search.request;
  if (!hints.forced.join || hints.usable.join.size !== 1 || !isLoneTable()) return false;
  if (command === 'update' || command === 'delete' || isGrouped(block) || block.distinct) return false;
  if (block.where && someExpr(block.where, (node) => node.kind === 'match')) return false;
  return givesOrder(search, index, set);
}

function rowsInRange(
  statistics: TableStatistics,
  index: Index,
  path: Path,
  range: KeyRange,
  diving: Diving,
): RowEstimate {
  const parts = path.points.length + 1;
  if (path.allPoints && index.unique && !index.multiValued && parts === index.parts.length) {
    return hasNull(path) ? statistics.dive(index, range) : ONE_ROW;
  }
  if (diving === 'dives') return statistics.dive(index, range);
  const mustDive = diving === 'skipped' && (followsNull(path) || isNotNullTest(path));
  if (path.allPoints && !mustDive)
    return { rows: Math.floor(statistics.rowsPerKey(index, parts)), source: 'statistics' };
  return diving === 'skipped' && !mustDive ? ASSUMED_ROW : statistics.dive(index, range);
}

/** `ranges` are those of `paths`, in the same order. */
export function rowsInRanges(
  { profile, request }: Search,
  index: Index,
  paths: readonly Path[],
  ranges: readonly KeyRange[],
  diving: Diving,
): RowEstimate {
  let rows = 0;
  let source: EstimateSource = 'pinned';
  for (let at = 0; at < paths.length; at++) {
    if ((at + 1) % RANGES_BETWEEN_TIME_CHECKS === 0) request.budget.checkTime();
    const estimate = rowsInRange(profile.statistics, index, paths[at], ranges[at], diving);
    rows += estimate.rows;
    source = leastTrusted(source, estimate.source);
  }
  // Only whole unique keys were met, whose counts follow from the schema.
  return { rows, source: source === 'pinned' ? 'statistics' : source };
}
