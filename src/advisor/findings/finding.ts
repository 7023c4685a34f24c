export type FindingCode =
  | 'implicit-cast'
  | 'collation-mismatch'
  | 'function-on-column'
  | 'leading-wildcard'
  | 'row-comparison'
  | 'missing-leading-column'
  | 'invisible-index'
  | 'too-many-rows'
  | 'full-scan'
  | 'unindexed-join'
  | 'weak-index'
  | 'large-sort'
  | 'large-offset'
  | 'repeated-subquery'
  | 'order-by-limit-switch'
  | 'close-runner-up';

/** `info` explains a reasonable choice; `warning` is avoidable work; `critical` is a great deal of it. */
export type Severity = 'info' | 'warning' | 'critical';

export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  readonly table?: string;
  readonly alias?: string;
  readonly index?: string;
  /** What happens, and why. */
  readonly message: string;
  /** What to change. */
  readonly suggestion: string;
  /** The change as one statement, which can be used as a `whatIf`. */
  readonly ddl?: string;
}

/** Fewer rows than this are not worth a warning. */
export const MANY_ROWS = 1000;
const CRITICAL_ROWS = 100_000;

/** By the rows that are handled in vain. */
export const severityFor = (rows: number): Severity =>
  rows >= CRITICAL_ROWS ? 'critical' : rows >= MANY_ROWS ? 'warning' : 'info';
