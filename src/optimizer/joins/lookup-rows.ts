// How many rows one lookup returns, and what it costs to read them.
import type { Index } from '../../catalog/catalog.js';
import { GUESSED_ROWS_PER_KEY, WORST_LOOKUP_ROW_SHARE, WORST_LOOKUP_SCANS } from '../cost/join-costs.js';
import { clusteredReadCost, indexOnlyCost, pageCost } from '../cost/table-costs.js';
import type { JoinTable } from '../tables/join-table.js';

/** What the available candidates make of one index. Masks have a bit for each key part. */
export interface KeyBinding {
  /** Leading parts that are bound. */
  parts: number;
  constantMask: number;
  orNullMask: number;
  /** It uses a non-const table or an outer reference. */
  varies: boolean;
  /** The guessed number of distinct keys, for an index without statistics. */
  guessedKeys: number;
}

const lowBits = (count: number): number => (1 << count) - 1;
/** The first key part alone is guessed to match this share of the rows. */
const FIRST_PART_SHARE = 0.01;

export function rowsForWholeKey(table: JoinTable, index: Index, binding: KeyBinding): number {
  const estimate = table.estimates[index.number];
  if (!binding.varies) return estimate ? estimate.rows : table.rows / binding.guessedKeys;
  const rows = table.rowsPerKey(index, binding.parts) ?? guessWholeKey(table, index, binding.guessedKeys);
  const constant = estimate && estimate.ranges === 1 && (~binding.constantMask & lowBits(estimate.parts)) === 0;
  return constant ? Math.min(rows, estimate.rows) : rows;
}

/** Longer keys are taken to be more selective. */
function guessWholeKey(table: JoinTable, index: Index, guessedKeys: number): number {
  const longest = table.profile.table.indexes.reduce((bytes, other) => Math.max(bytes, other.keyBytes), 0);
  return Math.max(2, (table.rows / guessedKeys) * (1 + (longest - index.keyBytes) / longest));
}

/** Undefined if a range on the same index would use more of it. */
export function rowsForKeyPrefix(table: JoinTable, index: Index, binding: KeyBinding): number | undefined {
  const { parts, varies, constantMask, orNullMask } = binding;
  const estimate = table.estimates[index.number];
  if (!varies && estimate?.parts === parts && estimate.ranges === (orNullMask ? 2 : 1)) return estimate.rows;
  let rows = table.rowsPerKey(index, parts);
  if (rows !== undefined && !varies && estimate && estimate.parts > parts) return undefined;
  rows ??= guessKeyPrefix(table.rows, index.parts.length, binding);
  if (orNullMask) rows *= 2;
  const bounded =
    estimate !== undefined &&
    estimate.parts <= parts &&
    (constantMask & (1 << estimate.parts)) !== 0 &&
    estimate.ranges === (orNullMask & constantMask ? 2 : 1);
  return bounded ? Math.min(rows, estimate.rows) : rows;
}

/** Interpolates between the guesses for the first part and for the whole key. */
function guessKeyPrefix(tableRows: number, declared: number, { parts, guessedKeys }: KeyBinding): number {
  if (tableRows === 0) return 0;
  const whole = Math.fround(tableRows / guessedKeys + 1);
  const first = FIRST_PART_SHARE * tableRows;
  if (Math.fround(whole / tableRows) >= FIRST_PART_SHARE) return Math.trunc(whole);
  const rows = declared > 1 ? (parts * (whole - first) + first * declared - whole) / (declared - 1) : first;
  return Math.trunc(Math.max(1, rows));
}

/** The guess never falls below ten keys, or the table's rows if those are fewer. */
export function boundGuessedKeys(guessedKeys: number, tableRows: number): number {
  if (guessedKeys >= GUESSED_ROWS_PER_KEY) return guessedKeys;
  return tableRows > 0 && tableRows < GUESSED_ROWS_PER_KEY ? tableRows : GUESSED_ROWS_PER_KEY;
}

export function probeCost(table: JoinTable, index: Index, rows: number): number {
  const { profile, source } = table;
  if (source.kind === 'derived' && source.plan.kind === 'set' && source.plan.operation.orderBy.length === 0) {
    return worstProbeCost(table);
  }
  if (profile.covering.has(index.number)) {
    return table.isTemporary ? pageCost(profile, rows) : indexOnlyCost(profile, index, rows);
  }
  if (index === profile.table.primaryKey) return clusteredReadCost(profile, 1, Math.trunc(rows));
  return Math.min(pageCost(profile, rows), worstProbeCost(table));
}

function worstProbeCost({ profile, rows, scanCost }: JoinTable): number {
  const worst = Math.min(pageCost(profile, rows / WORST_LOOKUP_ROW_SHARE), WORST_LOOKUP_SCANS * scanCost);
  return Math.max(worst, pageCost(profile, 2));
}
