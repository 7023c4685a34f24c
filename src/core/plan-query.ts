import { describePlan, type PlanNode } from '../explain/describe.js';
import { explainJson } from '../explain/json.js';
import { type ExplainRow, explainTraditional } from '../explain/traditional.js';
import { explainTree } from '../explain/tree.js';
import type { QueryPlan } from '../plan/plan.js';
import { printStatement } from '../query/print.js';
import type { Warning } from '../support/warnings.js';
import type { TraceDocument } from '../trace/trace.js';
import type { Schema } from './open.js';
import { type PreparedQuery, prepareQuery, type QueryRequest, type Resources } from './prepare.js';

export type ExplainFormat = 'traditional' | 'json' | 'tree';

export interface PlanRequest extends QueryRequest {
  /** The default is `traditional` alone. */
  readonly explain?: readonly ExplainFormat[];
}

export interface Explanations {
  readonly traditional?: readonly ExplainRow[];
  readonly json?: ReturnType<typeof explainJson>;
  readonly tree?: string;
}

export interface PlanAnswer {
  /** MySQL's `query_cost`. For a set operation, which has none, the sum over its operands. */
  readonly cost: number;
  /** The estimated result rows. */
  readonly rows: number;
  readonly plan: PlanNode;
  readonly explain: Explanations;
  /** The statement after its rewrites, as SQL. */
  readonly rewritten: string;
  readonly warnings: readonly Warning[];
  readonly trace?: TraceDocument;
}

export function planQuery(schema: Schema, request: PlanRequest, resources?: Resources): PlanAnswer {
  return answerFor(prepareQuery(schema, request, resources), request.explain);
}

export function answerFor(
  { plan, warnings, trace }: PreparedQuery,
  formats: readonly ExplainFormat[] = ['traditional'],
): PlanAnswer {
  return {
    cost: queryCost(plan.query),
    rows: isProvedEmpty(plan.query) ? 0 : plan.query.rows,
    plan: describePlan(plan),
    explain: {
      traditional: formats.includes('traditional') ? explainTraditional(plan) : undefined,
      json: formats.includes('json') ? explainJson(plan) : undefined,
      tree: formats.includes('tree') ? explainTree(plan) : undefined,
    },
    rewritten: printStatement(plan.statement),
    warnings: warnings.list(),
    trace: trace?.document(),
  };
}

/** Such a block keeps the figures of its join search, since enclosing blocks are costed with them. */
const isProvedEmpty = (plan: QueryPlan): boolean => plan.root.kind === 'zero-rows';

export function queryCost(plan: QueryPlan): number {
  if (plan.kind === 'block' && plan.message) return 0;
  return plan.kind === 'block' ? plan.queryCost : plan.operands.reduce((sum, operand) => sum + queryCost(operand), 0);
}
