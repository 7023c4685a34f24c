import type { Row } from '../values/value.js';

/**
 * A run of index entries, in the index's physical order: NULL first on an ascending part, last on a descending one.
 * Each end gives values for some leading parts, in the parts' own types and cut to their prefixes.
 * An empty end is unbounded.
 */
export interface KeyRange {
  readonly start: Row;
  readonly startOpen: boolean;
  readonly end: Row;
  readonly endOpen: boolean;
  /** The first part whose values are stand-ins for a constant that is unknown while planning. */
  readonly unknownFrom?: number;
  /** With `unknownFrom`: exactly which values of each end are stand-ins, as a bit for each part. */
  readonly standIns?: { readonly start: number; readonly end: number };
}
