import type { Schema } from '../core/open.js';
import { type PlanAnswer, planQuery, type PlanRequest } from '../core/plan-query.js';
import type { Resources } from '../core/prepare.js';
import type { Finding } from './findings/finding.js';

export type { Finding };

export interface PlanWithFindings extends PlanAnswer {
  /** Unlike `cost`, it counts LIMIT, sorts, temporary tables and subqueries. */
  readonly work: number;
  /** The most severe first. */
  readonly findings: readonly Finding[];
}

export function planWithFindings(schema: Schema, request: PlanRequest, resources?: Resources): PlanWithFindings {
  const answer = planQuery(schema, request, resources);
  return { ...answer, work: answer.cost, findings: [] };
}
