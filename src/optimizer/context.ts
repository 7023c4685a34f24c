import type { RowSource } from '../plan/row-source.js';
import type { ResolvedStatement } from '../query/query.js';
import type { Settings } from '../settings/settings.js';
import type { Statistics } from '../statistics/statistics.js';
import type { Budget } from '../support/budget.js';
import type { Warnings } from '../support/warnings.js';
import type { Integer } from '../values/value.js';

/** What every stage of planning one statement shares. */
export interface PlanningContext {
  readonly statement: ResolvedStatement;
  readonly settings: Settings;
  readonly statistics: Statistics;
  readonly rows: RowSource;
  /** False without a dataset: `rows` then serves only queries that read no table. */
  readonly hasDataset: boolean;
  readonly warnings: Warnings;
  readonly budget: Budget;
  /** The statement's time, as a DATETIME(6) value. */
  readonly now: Integer;
  readonly database: string;
}
