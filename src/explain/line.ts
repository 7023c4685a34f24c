import type { Estimate, Materialize, Operator } from '../plan/operator.js';
import type { TableStep } from '../plan/plan.js';

export type LineKind =
  | 'table-scan'
  | 'index-scan'
  | 'index-lookup'
  | 'range-scan'
  | 'dynamic-range'
  | 'skip-scan'
  | 'fulltext-search'
  | 'index-merge'
  | 'constant-row'
  | 'table-function'
  | 'zero-rows'
  | 'count-rows'
  | 'filter'
  | 'nested-loop'
  | 'hash-join'
  | 'hash'
  | 'batched-key-join'
  | 'batch'
  | 'remove-duplicates'
  | 'invalidate'
  | 'sort'
  | 'limit'
  | 'aggregate'
  | 'window'
  | 'stream'
  | 'materialize'
  | 'temporary-scan'
  | 'append'
  | 'recursion'
  | 'subquery'
  | 'write';

/** One line of FORMAT=TREE. An operator may take several lines, or none. */
export interface Line {
  readonly kind: LineKind;
  readonly label: string;
  readonly children: readonly Line[];
  /** On a block's top line: the tables read while it was planned, which FORMAT=TREE leaves out. */
  readonly constTables?: readonly Line[];
  readonly estimate?: Estimate;
  /** What the executor's counts for this line are filed under. */
  readonly measured?: Operator | Materialize;
  /** The table that it reads. */
  readonly step?: TableStep;
  readonly index?: string;
  readonly ranges?: readonly string[];
  readonly condition?: string;
}
