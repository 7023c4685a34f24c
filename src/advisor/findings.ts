// Findings: what is wrong or fragile in a plan, and what to change.
import type { Schema } from '../core/open.js';
import { answerFor, type PlanAnswer, type PlanRequest } from '../core/plan-query.js';
import type { Resources } from '../core/prepare.js';
import { assess } from './assess.js';
import type { Finding, Severity } from './findings/finding.js';
import { orderingFindings, runnerUpFindings } from './findings/fragile-plans.js';
import { offsetFindings, readFindings, sortFindings, subqueryFindings } from './findings/heavy-work.js';
import { Inspection, type TableRead } from './findings/inspection.js';
import { obstacleFindings } from './findings/obstacles.js';
import { unusedIndexFindings } from './findings/unused-indexes.js';
import { rounded } from './wording.js';

export type { Finding };

export interface PlanWithFindings extends PlanAnswer {
  /** Unlike `cost`, it counts LIMIT, sorts, temporary tables and subqueries. */
  readonly work: number;
  /** The most severe first. */
  readonly findings: readonly Finding[];
}

const SEVERITY_ORDER: readonly Severity[] = ['critical', 'warning', 'info'];

/** A heavy read is reported by its cause where one is known, and otherwise as what it is. */
function tableFindings(read: TableRead, inspection: Inspection): Finding[] {
  const causes = [...obstacleFindings(read, inspection), ...unusedIndexFindings(read, inspection)];
  const isExplained = (findings: readonly Finding[]): boolean => findings.some(({ code }) => code !== 'too-many-rows');
  if (isExplained(causes)) return causes;
  const ordering = orderingFindings(read, inspection);
  if (ordering.length > 0) return ordering;
  return [...readFindings(read, inspection), ...causes, ...runnerUpFindings(read, inspection)];
}

function findingsOf(inspection: Inspection): Finding[] {
  // The heaviest reads come first, since only so many remedies are tried.
  const reads = inspection.reads.toSorted((a, b) => b.fetched - a.fetched);
  const findings = [
    ...reads.flatMap((read) => tableFindings(read, inspection)),
    ...sortFindings(inspection),
    ...offsetFindings(inspection),
    ...subqueryFindings(inspection),
  ];
  const distinct = new Map(findings.map((finding) => [finding.message, finding]));
  return [...distinct.values()].sort((a, b) => SEVERITY_ORDER.indexOf(a.severity) - SEVERITY_ORDER.indexOf(b.severity));
}

export function planWithFindings(schema: Schema, request: PlanRequest, resources: Resources = {}): PlanWithFindings {
  const assessment = assess(schema, request, resources);
  const answer = answerFor(assessment, request.explain);
  const findings = findingsOf(new Inspection(assessment, schema, request, resources));
  return { ...answer, work: rounded(assessment.work.total), findings };
}
