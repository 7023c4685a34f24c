// Multi-range read: collect a batch of row references, sort them, and fetch the rows in one sweep.
import type { Index } from '../../catalog/catalog.js';
import { MULTI_RANGE_READ_MIN_ROWS, PAGE_BYTES } from '../cost/constants.js';
import { multiRangeReadCost } from '../cost/merge-costs.js';
import type { TableProfile } from './contract.js';

/** The cost with multi-range read, if it is to be used for reading whole rows that otherwise cost `plainCost`. */
export function costWithMultiRangeRead(
  profile: TableProfile,
  index: Index,
  rows: number,
  plainCost: number,
): number | undefined {
  const { hints, settings, table, statistics } = profile;
  const { mrr, mrr_cost_based } = settings.optimizer_switch;
  const hinted = hints.batchedKeyAccess === true || hints.multiRangeRead?.on.has(index.number) === true;
  if (!hinted && (!mrr || hints.multiRangeRead?.off.has(index.number))) return undefined;
  if (index === table.primaryKey || index.parts.some((part) => part.prefix !== undefined)) return undefined;
  if (hinted || !mrr_cost_based) return Math.min(plainCost, multiRangeReadCost(profile, index, rows));
  if (rows <= MULTI_RANGE_READ_MIN_ROWS || statistics.pages * PAGE_BYTES < settings.innodb_buffer_pool_size)
    return undefined;
  const cost = multiRangeReadCost(profile, index, rows);
  return cost <= plainCost ? cost : undefined;
}
