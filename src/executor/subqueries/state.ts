import type { QueryPlan } from '../../plan/plan.js';
import type { Query } from '../../query/query.js';
import { isCacheable, isCorrelated } from '../../query/walk.js';
import type { Row } from '../../values/value.js';

/** What an IN or ANY shares, while it runs, with the conditions that were injected into its subquery. */
export interface Probe {
  left: Row;
  /** Some row was rejected only because it had a NULL to compare. */
  sawNull: boolean;
}

export const queryOf = (plan: QueryPlan): Query => (plan.kind === 'block' ? plan.block : plan.operation);

/** Whether the plan gives the same rows throughout the statement. */
export const isInvariant = (plan: QueryPlan): boolean => !isCorrelated(queryOf(plan)) && isCacheable(queryOf(plan));
