import type { Dataset } from '../dataset/dataset.js';
import { executePlan } from '../executor/execute.js';
import { worstMisestimate } from '../executor/misestimate.js';
import { describePlan } from '../explain/describe.js';
import { explainTree } from '../explain/tree.js';
import type { ResolvedStatement } from '../query/query.js';
import { UNLIMITED } from '../support/budget.js';
import { locatingErrors } from '../support/errors.js';
import { Decimal } from '../values/decimal.js';
import { resultValue } from '../values/format.js';
import { typeName } from '../values/type-info.js';
import type { Value } from '../values/value.js';
import type { Schema } from './open.js';
import { answerFor, type PlanAnswer, type PlanRequest } from './plan-query.js';
import { prepareQuery, type Resources } from './prepare.js';

export const DEFAULT_MAX_ROWS = 1000;

export interface ExecutionRequest extends PlanRequest {
  readonly maxRows?: number;
  /** Counts and times every operator. */
  readonly analyze?: boolean;
}

export interface ExecutionResources extends Resources {
  readonly dataset: Dataset;
  /** Milliseconds, for `analyze`. The default is `performance.now`. */
  readonly clock?: () => number;
}

export type ResultValue = string | number | null;

export interface Analysis {
  /** The text of EXPLAIN ANALYZE. */
  readonly text: string;
  readonly worstMisestimate?: {
    readonly operator: string;
    readonly tables: readonly string[];
    readonly estimatedRows: number;
    readonly actualRows: number;
    readonly factor: number;
  };
}

export interface ExecutionAnswer extends Omit<PlanAnswer, 'rows'> {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly rows: readonly (readonly ResultValue[])[];
  readonly truncated: boolean;
  readonly estimatedRows: number;
  /** Datasets never change: these are the rows that a write would have touched. */
  readonly matchedRows?: number;
  readonly analysis?: Analysis;
}

export function executeQuery(
  schema: Schema,
  request: ExecutionRequest,
  resources: ExecutionResources,
): ExecutionAnswer {
  const prepared = prepareQuery(schema, request, resources);
  const { plan, now, catalog } = prepared;
  const { dataset, budget = UNLIMITED, clock = () => performance.now() } = resources;
  const { maxRows = DEFAULT_MAX_ROWS, analyze } = request;
  const options = { dataset, budget, now, maxRows, database: catalog.database, clock: analyze ? clock : undefined };
  const { rows, truncated, matchedRows, actuals } = locatingErrors(request.sql, () => executePlan(plan, options));

  const answer = answerFor(prepared, request.explain);
  const writers = valueWriters(plan.statement);
  const worst = actuals && worstMisestimate(plan, actuals);
  return {
    ...answer,
    plan: actuals ? describePlan(plan, actuals) : answer.plan,
    columns: plan.statement.columns.map(({ name, type }) => ({ name, type: typeName(type) })),
    rows: rows.map((row) => writers.map((write, at) => write(row[at]))),
    truncated,
    estimatedRows: answer.rows,
    matchedRows,
    analysis: actuals && {
      text: explainTree(plan, actuals),
      worstMisestimate: worst && { ...worst, operator: worst.operator.kind },
    },
  };
}

/** These send their chosen operand as it is, without padding it to the result's scale, unless a table stores it first. */
const UNPADDED = new Set(['if', 'case', 'case of']);

function valueWriters({ columns, query }: ResolvedStatement): ((value: Value) => ResultValue)[] {
  return columns.map(({ type }, at) => {
    const item = query.kind === 'block' ? query.select[at].expr : undefined;
    if (
      type.kind !== 'decimal' ||
      item?.kind !== 'call' ||
      !UNPADDED.has(item.name) ||
      (query.kind === 'block' && query.distinct)
    )
      return (value) => resultValue(value, type);
    return (value) =>
      resultValue(value, value instanceof Decimal ? { ...type, scale: Math.min(value.scale, type.scale) } : type);
  });
}
