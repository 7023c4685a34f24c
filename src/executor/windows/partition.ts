import type { Span } from '../../dataset/dataset.js';
import type { Value } from '../../values/value.js';

/** The rows of one window partition, numbered from 0 in the window's order. */
export interface Partition {
  readonly size: number;
  /** For each row, the number of its group of peers: the rows that ORDER BY does not tell from it. */
  readonly peerGroups: Int32Array;
  /** The first row of each such group, and then `size`. */
  readonly peerStarts: Int32Array;
  /** Makes a row current. */
  select(row: number): void;
}

export const firstPeer = ({ peerGroups, peerStarts }: Partition, row: number): number => peerStarts[peerGroups[row]];

export const afterLastPeer = ({ peerGroups, peerStarts }: Partition, row: number): number =>
  peerStarts[peerGroups[row] + 1];

/** Starts on a partition. What it gives is asked about each row in turn; a frame's ends never move back. */
export type WindowFunction = (partition: Partition) => (row: number, frame: Readonly<Span>) => Value;
