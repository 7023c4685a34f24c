import type { Settings } from '../../settings/settings.js';

/** Taken off an accepted plan's cost, so that the earlier of two near-equal plans wins. */
export const TIE_MARGIN = 0.001;
/** The cost of a plan whose tables are all const. */
export const CONST_PLAN_COST = 1;

/** Without statistics, a key value is taken to match this many rows. */
export const GUESSED_ROWS_PER_KEY = 10;
/** A lookup never costs more than this many table scans, nor than reading a tenth of the rows one by one. */
export const WORST_LOOKUP_SCANS = 3;
export const WORST_LOOKUP_ROW_SHARE = 10;
/** With condition filtering off, the share of a scan's rows that survives a condition that a lookup could serve. */
export const UNFILTERED_SCAN_SHARE = 0.75;

/** The selectivities assumed without a histogram. */
export const EQUALITY_FILTER = Math.fround(0.1);
export const INEQUALITY_FILTER = Math.fround(0.3333);
export const BETWEEN_FILTER = Math.fround(0.1111);
export const MAX_IN_LIST_FILTER = 0.5;
export const MIN_HISTOGRAM_FILTER = 0.001;
/** A filter is raised until at least this many rows pass. */
export const MIN_FILTERED_ROWS = Math.fround(0.05);

/** A scan of a temporary table reads one page for this many rows, plus a fixed number. */
const TEMPORARY_ROWS_PER_PAGE = 20;
const TEMPORARY_FIXED_PAGES = 10;

export const temporaryScanCost = (settings: Settings, rows: number): number =>
  (rows / TEMPORARY_ROWS_PER_PAGE + TEMPORARY_FIXED_PAGES) * settings.memory_block_read_cost;

export interface TemporaryTableCosts {
  readonly create: number;
  /** For each row written or read. */
  readonly row: number;
}

export function temporaryTableCosts(settings: Settings, bytes: number): TemporaryTableCosts {
  return bytes < settings.max_heap_table_size
    ? { create: settings.memory_temptable_create_cost, row: settings.memory_temptable_row_cost }
    : { create: settings.disk_temptable_create_cost, row: settings.disk_temptable_row_cost };
}
