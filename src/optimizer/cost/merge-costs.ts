// The costs of sorting row references: for multi-range read, and to remove duplicates in a sort-union.
import type { Index } from '../../catalog/catalog.js';
import type { TableProfile } from '../access/contract.js';
import {
  BLOCK_BYTES,
  REFERENCE_COMPARE_SHARE,
  RUNS_IN_LAST_MERGE,
  RUNS_PER_MERGE,
  SEEK_BASE_SHARE,
  TREE_NODE_BYTES,
} from './constants.js';
import { indexOnlyCost, sweepCost } from './table-costs.js';

/** Reads the index a buffer at a time, and fetches each buffer's rows in one sweep. */
export function multiRangeReadCost(profile: TableProfile, index: Index, rows: number): number {
  const { read_rnd_buffer_size, key_compare_cost, row_evaluate_cost } = profile.settings;
  const capacity = Math.max(1, Math.floor(read_rnd_buffer_size / profile.table.referenceBytes));
  const batchCost = (size: number): number =>
    size === 0
      ? 0
      : sweepCost(profile, size, true) + key_compare_cost * REFERENCE_COMPARE_SHARE * size * Math.log2(size);
  const batches = Math.floor(rows / capacity) * batchCost(capacity) + batchCost(rows % capacity);
  return batches + indexOnlyCost(profile, index, rows) + row_evaluate_cost * rows;
}

/** Stirling's approximation of log2(n!). */
const logFactorial = (n: number): number => (n <= 1 ? 0 : Math.log2(2 * Math.PI * n) / 2 + n * Math.log2(n / Math.E));

function mergeRunsCost({ settings, table }: TableProfile, entries: number, entriesPerRun: number): number {
  const oneMerge = (runs: number, size: number): number =>
    ((2 * size * table.referenceBytes) / BLOCK_BYTES) * settings.io_block_read_cost +
    settings.key_compare_cost * size * Math.log2(runs);
  let cost = 0;
  let runs = Math.ceil(entries / entriesPerRun);
  for (let perRun = entriesPerRun; runs > RUNS_IN_LAST_MERGE; perRun *= RUNS_PER_MERGE) {
    // The last merge of a pass takes up to half as many runs again, so that no short merge is left over.
    const full = Math.ceil((runs - Math.floor(1.5 * RUNS_PER_MERGE)) / RUNS_PER_MERGE);
    cost += full * oneMerge(RUNS_PER_MERGE, RUNS_PER_MERGE * perRun);
    cost += oneMerge(runs - full * RUNS_PER_MERGE, entries - full * RUNS_PER_MERGE * perRun);
    runs = full + 1;
  }
  return cost + oneMerge(runs, entries);
}

/** Row references go into a tree, which is written out as a sorted run whenever it fills the sort buffer. */
export function duplicateRemovalCost(profile: TableProfile, entries: number): number {
  const { sort_buffer_size, key_compare_cost, io_block_read_cost } = profile.settings;
  const { referenceBytes } = profile.table;
  const capacity = Math.max(1, Math.floor(sort_buffer_size / (Math.ceil((TREE_NODE_BYTES + referenceBytes) / 8) * 8)));
  const fullTrees = Math.floor(entries / capacity);
  const rest = entries % capacity;
  const building = key_compare_cost * (2 * logFactorial(rest + 1) + fullTrees * logFactorial(capacity + 1));
  if (fullTrees === 0) return building;

  const blocks = (count: number): number => Math.ceil((referenceBytes * count) / BLOCK_BYTES);
  const writing = SEEK_BASE_SHARE * (fullTrees * blocks(capacity) + blocks(rest));
  return building + (writing + blocks(entries)) * io_block_read_cost + mergeRunsCost(profile, entries, capacity);
}
