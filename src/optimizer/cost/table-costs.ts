// What reading one table costs. Sums are grouped as MySQL groups them, because near-ties decide plans.
import type { Index } from '../../catalog/catalog.js';
import type { Settings } from '../../settings/settings.js';
import type { TableProfile } from '../access/contract.js';
import {
  BLOCK_BYTES,
  FEW_CLUSTERED_ROWS,
  INDEX_PAGE_USED_BYTES,
  PAGE_BYTES,
  SEEK_BASE_SHARE,
  SEEK_SHARE_PER_BLOCK,
} from './constants.js';

function blendedCost(settings: Settings, pages: number, cached: number): number {
  const inMemory = pages * cached;
  return inMemory * settings.memory_block_read_cost + (pages - inMemory) * settings.io_block_read_cost;
}

/** Reading pages of the table, some from the buffer pool and the rest from disk. */
export const pageCost = (profile: TableProfile, pages: number): number =>
  blendedCost(profile.settings, pages, profile.statistics.cached());

export const indexPageCost = (profile: TableProfile, index: Index, pages: number): number =>
  blendedCost(profile.settings, pages, profile.statistics.cached(index));

/** Reading the whole table, without evaluating its rows. */
export const tableScanCost = (profile: TableProfile): number => profile.statistics.pages * pageCost(profile, 1);

export const entriesPerPage = (profile: TableProfile, index: Index): number =>
  Math.floor(INDEX_PAGE_USED_BYTES / (index.keyBytes + profile.table.referenceBytes)) + 1;

/** Reading consecutive index entries without fetching their rows. */
export function indexOnlyCost(profile: TableProfile, index: Index, rows: number): number {
  const perPage = entriesPerPage(profile, index);
  return ((rows + perPage - 1) / perPage) * indexPageCost(profile, index, 1);
}

/** Reading ranges of the clustered index: a seek for each, and the rows' share of a scan. */
export function clusteredReadCost(profile: TableProfile, ranges: number, rows: number): number {
  if (rows <= FEW_CLUSTERED_ROWS) return rows * pageCost(profile, 1);
  const { pages, rowsUpperBound } = profile.statistics;
  return (rows > rowsUpperBound ? pages : ranges + (rows / rowsUpperBound) * pages) * pageCost(profile, 1);
}

/** Reading whole rows through an index. */
export const rangeReadCost = (profile: TableProfile, index: Index, ranges: number, rows: number): number =>
  index === profile.table.primaryKey
    ? clusteredReadCost(profile, ranges, rows)
    : (ranges + rows) * pageCost(profile, 1);

/** Fetching rows in the order of their references. Seeks are short only if no other table is read in between. */
export function sweepCost(profile: TableProfile, rows: number, uninterrupted: boolean): number {
  if (rows <= 0) return 0;
  const { settings, statistics } = profile;
  const blocks = Math.max(1, Math.ceil((statistics.pages * PAGE_BYTES) / BLOCK_BYTES));
  const touched = Math.max(1, blocks * (1 - (1 - 1 / blocks) ** rows));
  const scattered = pageCost(profile, touched);
  if (!uninterrupted) return scattered;

  const inMemory = touched * statistics.cached();
  const onDisk = touched - inMemory;
  const gap = onDisk > 1 ? blocks / onDisk : blocks;
  const seek = settings.io_block_read_cost * (SEEK_BASE_SHARE + SEEK_SHARE_PER_BLOCK * gap);
  return Math.min(scattered, inMemory * settings.memory_block_read_cost + onDisk * seek);
}
