import type { Extent } from './measured.js';

/** InnoDB counts exactly unless at least this many leaves lie between the range's two end leaves. */
const LEAVES_READ = 9;

/** An index, or one partition of it. */
export interface Tree {
  readonly entriesPerLeaf: number;
  /** The table's row count as its statistics have it. */
  readonly statedRows: number;
}

/** What InnoDB answers for a range whose true extent is known: a wide one comes out about double, and is capped. */
export function diveResult({ before, rows }: Extent, { entriesPerLeaf: perLeaf, statedRows }: Tree): number {
  // Where an end falls within its leaf is unknown, unless it is the start of the index.
  const onEndLeaves = perLeaf * (before < 1 ? 1.5 : 1);
  const leavesBetween = (rows - onEndLeaves) / perLeaf;
  if (!(leavesBetween >= LEAVES_READ - 0.5)) return rows;
  const sampled = LEAVES_READ * perLeaf + onEndLeaves;
  return Math.min((2 * leavesBetween * sampled) / (LEAVES_READ + 1), Math.floor(statedRows / 2) || statedRows);
}
