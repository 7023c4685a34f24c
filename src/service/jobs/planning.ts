import { planWithFindings } from '../../advisor/findings.js';
import { answerFor, type PlanAnswer, type PlanRequest } from '../../core/plan-query.js';
import { prepareQuery } from '../../core/prepare.js';
import type { PlanNode } from '../../explain/describe.js';
import type { JobContext } from './context.js';
import type { Opened } from './opened.js';

export interface PlanTask {
  readonly request: PlanRequest & { readonly findings?: boolean };
  readonly now: number;
  /** Answers with the trace document alone. */
  readonly traceOnly?: boolean;
}

/** The answer as JSON. The main thread and the workers both plan through this. */
export function planToJson({ schema, dataset }: Opened, task: PlanTask, context: JobContext): string {
  const { request, now, traceOnly } = task;
  const resources = { budget: context.budget, maxNesting: context.config.maxNesting, dataset, now };
  if (traceOnly) {
    const { trace } = context.timed('plan', () => prepareQuery(schema, { ...request, trace: true }, resources));
    return context.json(trace?.document());
  }
  let answer: PlanAnswer;
  if (request.findings) {
    answer = context.timed('advise', () => planWithFindings(schema, request, resources));
  } else {
    const prepared = context.timed('plan', () => prepareQuery(schema, request, resources));
    answer = context.timed('explain', () => answerFor(prepared, request.explain));
  }
  collectAccessTypes(answer.plan, context.observations.accessTypes);
  // Only a catalog that came inline has warnings here; a stored one gave them when it was created.
  if (schema.warnings.length > 0) answer = { ...answer, warnings: [...schema.warnings, ...answer.warnings] };
  return context.json(answer);
}

function collectAccessTypes(node: PlanNode, into: string[]): void {
  if (node.access) into.push(node.access);
  for (const child of node.children) collectAccessTypes(child, into);
}
