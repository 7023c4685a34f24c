import type { Schema } from '../core/open.js';
import type { Resources, Scenario } from '../core/prepare.js';
import type { Dataset } from '../dataset/dataset.js';
import { unsupported } from '../support/errors.js';
import type { Warning } from '../support/warnings.js';
import type { QueryFailure, WorkloadQuery } from './workload.js';

export interface ComparisonSide extends Scenario {
  readonly schema: Schema;
  readonly dataset?: Dataset;
}

export interface ComparisonRequest {
  readonly queries: readonly WorkloadQuery[];
  readonly before: ComparisonSide;
  readonly after: ComparisonSide;
  /** The share by which work must grow to be a regression. The default is 0.2. */
  readonly tolerance?: number;
}

export type Verdict = 'same' | 'improved' | 'regressed' | 'changed' | 'broken';

export interface PlanChange {
  readonly kind: 'index' | 'access' | 'covering' | 'join-order' | 'sort' | 'temporary' | 'cost' | 'error';
  /** The table's alias. */
  readonly table?: string;
  readonly before: string;
  readonly after: string;
  /** The change as a sentence. */
  readonly message: string;
}

export interface QueryComparison {
  readonly name: string;
  readonly sql: string;
  readonly weight: number;
  readonly verdict: Verdict;
  /** The measure of work; null on a side where the query cannot be planned. */
  readonly costBefore: number | null;
  readonly costAfter: number | null;
  /** MySQL's `query_cost`. */
  readonly queryCostBefore: number | null;
  readonly queryCostAfter: number | null;
  readonly changes: readonly PlanChange[];
  readonly errorBefore?: QueryFailure;
  readonly errorAfter?: QueryFailure;
}

export interface Comparison {
  readonly queries: readonly QueryComparison[];
  readonly summary: Readonly<Record<Verdict, number>>;
  /** The weighted work of the queries that plan on both sides. */
  readonly costBefore: number;
  readonly costAfter: number;
  readonly warnings: readonly Warning[];
}

export function compareQueries(_request: ComparisonRequest, _resources: Resources = {}): Comparison {
  throw unsupported('comparisons');
}
