// The calls of the public API that the page makes.
import type { Advice } from '../../advisor/advise.js';
import type { Comparison, QueryComparison } from '../../advisor/compare.js';
import type { PlanWithFindings } from '../../advisor/findings.js';
import type { ExecutionAnswer } from '../../core/execute-query.js';
import type { SchemaSource } from '../../core/open.js';
import type { PlanAnswer } from '../../core/plan-query.js';
import type { QueryRequest } from '../../core/prepare.js';
import type { Warning } from '../../support/warnings.js';
import type { TraceDocument } from '../../trace/trace.js';
import { type Call, json, send } from './http.js';

export interface TableSummary {
  readonly name: string;
  readonly rows?: number;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly indexes: readonly {
    readonly name: string;
    readonly visible: boolean;
    readonly columns: readonly string[];
  }[];
}

export interface Catalog {
  readonly id: string;
  readonly tables: readonly TableSummary[];
  readonly warnings: readonly Warning[];
}

export interface Dataset {
  readonly id: string;
  readonly tables: Readonly<Record<string, { readonly rows: number }>>;
  readonly warnings: readonly Warning[];
}

export interface Query extends QueryRequest {
  readonly catalog: string;
  readonly dataset?: string;
}

export interface Plan extends PlanWithFindings {
  readonly id: string;
  readonly query: Query;
}

export interface TracedPlan extends PlanAnswer {
  readonly trace: TraceDocument;
}

/** As it was sent, perhaps by another client of the API. */
interface KeptRequest extends Omit<Query, 'catalog'> {
  readonly catalog: string | SchemaSource;
}

const RESULT_ROWS = 200;

const at = (collection: string, id: string): string => `${collection}/${encodeURIComponent(id)}`;

export const createCatalog = (call: Call, source: SchemaSource) => send<Catalog>(call, 'catalogs', json(source));

export const getSchemaSource = (call: Call, id: string) => send<SchemaSource>(call, at('catalogs', id));

export const createDataset = (call: Call, catalog: string, rows: Blob | FormData) =>
  send<Dataset>(call, `${at('catalogs', catalog)}/datasets`, rows);

export const getDataset = (call: Call, id: string) => send<Dataset>(call, at('datasets', id));

export async function createPlan(call: Call, query: Query): Promise<Plan> {
  const request = { ...query, explain: ['traditional', 'json', 'tree'], findings: true };
  return { ...(await send<Omit<Plan, 'query'>>(call, 'plans', json(request))), query };
}

export const tracePlan = (call: Call, query: Query) => send<TracedPlan>(call, 'plans', json({ ...query, trace: true }));

export async function getRequest(call: Call, plan: string): Promise<KeptRequest> {
  return (await send<{ request: KeptRequest }>(call, at('plans', plan))).request;
}

export const getTrace = (call: Call, plan: string) => send<TraceDocument>(call, `${at('plans', plan)}/trace`);

export const execute = (call: Call, query: Query) =>
  send<ExecutionAnswer>(call, 'executions', json({ ...query, analyze: true, maxRows: RESULT_ROWS }));

const workloadOf = ({ sql, parameters }: Query) => [{ sql, parameters }];

function scenarioOf({ catalog, dataset, settings, whatIf, scale, cached }: Query) {
  return { catalog, dataset, settings, whatIf, scale, cached };
}

export async function compare(call: Call, before: Query, after: Query): Promise<QueryComparison> {
  const request = { queries: workloadOf(before), before: scenarioOf(before), after: scenarioOf(after) };
  return (await send<Comparison>(call, 'comparisons', json(request))).queries[0];
}

export const advise = (call: Call, query: Query) =>
  send<Advice>(call, 'advice', json({ ...scenarioOf(query), queries: workloadOf(query), maxIndexes: 2 }));
