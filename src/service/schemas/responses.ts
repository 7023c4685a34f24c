// These describe answers in the OpenAPI document. Answers are not checked against them as they are sent; tests do that.
import { z } from 'zod';
import { PlanRequest } from './requests.js';

const text = z.string();
const figure = z.number();
const count = z.int().nonnegative();
const document = (description: string) => z.record(z.string(), z.unknown()).describe(description);

export const ProblemDocument = z
  .object({
    type: text,
    title: text,
    status: count,
    detail: text,
    errno: count.optional().describe("MySQL's error number; 1235 for SQL that only dryplan refuses"),
    sqlState: text.optional(),
    line: count.optional(),
    column: count.optional(),
    limit: z.enum(['time', 'memory', 'size', 'nesting']).optional(),
  })
  .meta({ id: 'Problem', description: 'RFC 9457 problem details' });

const warnings = z.array(z.object({ code: text, message: text, errno: count.optional() }).meta({ id: 'Warning' }));

export const Statistics = z
  .object({ version: z.literal(1), tables: document('Row, page and distinct counts, samples and histograms') })
  .meta({ id: 'Statistics' });

const Table = z
  .object({
    name: text,
    rows: figure.optional().describe('From the statistics'),
    columns: z.array(z.object({ name: text, type: text, nullable: z.boolean() })),
    indexes: z.array(
      z.object({
        name: text,
        kind: z.enum(['btree', 'fulltext', 'spatial']),
        unique: z.boolean(),
        visible: z.boolean(),
        columns: z.array(text).describe('With any prefix length and DESC; a functional part is `(expression)`'),
      }),
    ),
  })
  .meta({ id: 'Table' });

export const Catalog = z
  .object({ id: text, database: text, tables: z.array(Table), views: z.array(text), warnings })
  .meta({ id: 'Catalog' });

export const CatalogDetails = Catalog.extend({ schema: text, statistics: Statistics.optional() }).meta({
  id: 'CatalogDetails',
});

export const Dataset = z
  .object({ id: text, catalog: text, tables: z.record(text, z.object({ rows: count })), warnings })
  .meta({ id: 'Dataset' });

const stored = { id: text, bytes: count, createdAt: text };
export const CatalogList = z.object({ catalogs: z.array(z.object({ ...stored, database: text })) });
export const DatasetList = z.object({ datasets: z.array(z.object({ ...stored, catalog: text })) });

const PlanNode = z
  .object({
    kind: text.describe('Such as table-scan, index-lookup, range-scan, filter, nested-loop, hash-join or sort'),
    label: text.describe('Its line of FORMAT=TREE'),
    table: text.optional(),
    alias: text.optional(),
    index: text.optional(),
    access: text.optional().describe("EXPLAIN's type"),
    covering: z.boolean().optional(),
    condition: text.optional(),
    ranges: z.array(text).optional(),
    rows: figure.optional(),
    cost: figure.optional(),
    estimateSource: z.enum(['pinned', 'dataset', 'statistics', 'samples', 'histogram', 'guess']).optional(),
    actual: z.object({ rows: figure, loops: figure, firstRowMs: figure, totalMs: figure }).optional(),
    get children() {
      return z.array(PlanNode);
    },
  })
  .meta({ id: 'PlanNode' });

const ExplainRow = z
  .object({
    id: figure.nullable(),
    select_type: text,
    table: text.nullable(),
    partitions: text.nullable(),
    type: text.nullable(),
    possible_keys: text.nullable(),
    key: text.nullable(),
    key_len: text.nullable(),
    ref: text.nullable(),
    rows: figure.nullable(),
    filtered: figure.nullable(),
    Extra: text.nullable(),
  })
  .meta({ id: 'ExplainRow' });

export const Trace = z
  .object({ steps: z.array(z.unknown()), truncated: z.literal(true).optional() })
  .meta({ id: 'Trace', description: 'Shaped like information_schema.OPTIMIZER_TRACE' });

const Finding = z
  .object({
    code: text,
    severity: z.enum(['info', 'warning', 'critical']),
    table: text.optional(),
    alias: text.optional(),
    index: text.optional(),
    message: text,
    suggestion: text,
    ddl: text.optional().describe('The change as one statement, which can be used as a whatIf'),
  })
  .meta({ id: 'Finding' });

const planned = {
  cost: figure.describe("MySQL's query_cost"),
  plan: PlanNode,
  explain: z.object({
    traditional: z.array(ExplainRow).optional(),
    json: document('FORMAT=JSON').optional(),
    tree: text.optional(),
  }),
  rewritten: text.describe('The statement after its rewrites'),
  warnings,
  trace: Trace.optional(),
};

export const Plan = z
  .object({
    id: text,
    rows: figure.describe('The estimated result rows'),
    ...planned,
    work: figure.optional().describe('With findings: a cost that also counts LIMIT, sorts and subqueries'),
    findings: z.array(Finding).optional(),
  })
  .meta({ id: 'Plan' });

export const KeptPlan = Plan.extend({ request: PlanRequest }).meta({ id: 'KeptPlan' });

export const Execution = z
  .object({
    columns: z.array(z.object({ name: text, type: text })),
    rows: z.array(z.array(z.union([text, figure, z.null()]))),
    truncated: z.boolean(),
    estimatedRows: figure,
    matchedRows: figure.optional().describe('The rows that a write would have touched'),
    analysis: z
      .object({
        text: text.describe('EXPLAIN ANALYZE'),
        worstMisestimate: z
          .object({ operator: text, tables: z.array(text), estimatedRows: figure, actualRows: figure, factor: figure })
          .optional(),
      })
      .optional(),
    ...planned,
  })
  .meta({ id: 'Execution' });

const QueryFailure = z
  .object({ message: text, errno: count.optional(), line: count.optional(), column: count.optional() })
  .meta({ id: 'QueryFailure' });

const Verdict = z.enum(['same', 'improved', 'regressed', 'changed', 'broken']);

export const Comparison = z
  .object({
    queries: z.array(
      z.object({
        name: text,
        sql: text,
        weight: figure,
        verdict: Verdict,
        costBefore: figure.nullable().describe('The measure of work; null where the query cannot be planned'),
        costAfter: figure.nullable(),
        queryCostBefore: figure.nullable().describe("MySQL's query_cost"),
        queryCostAfter: figure.nullable(),
        changes: z.array(z.object({ kind: text, table: text.optional(), before: text, after: text, message: text })),
        errorBefore: QueryFailure.optional(),
        errorAfter: QueryFailure.optional(),
      }),
    ),
    summary: z.record(Verdict, count),
    costBefore: figure,
    costAfter: figure,
    warnings,
  })
  .meta({ id: 'Comparison' });

const advisedIndex = { ddl: text, table: text, index: text, sizeBytes: figure, reason: text };
const workloadQuery = { query: count.describe('Its position in the request, from 0'), name: text };
const affectedQueries = z.array(z.object({ ...workloadQuery, costBefore: figure, costAfter: figure }));

export const Advice = z
  .object({
    create: z.array(
      z.object({
        ...advisedIndex,
        columns: z.array(text),
        gain: figure,
        helps: affectedQueries,
        hurts: affectedQueries,
      }),
    ),
    drop: z.array(z.object({ ...advisedIndex, kind: z.enum(['redundant', 'unused']) })),
    costBefore: figure,
    costAfter: figure,
    skipped: z.array(z.object({ ...workloadQuery, error: QueryFailure })),
    complete: z.boolean().describe('False if time ran out; what was proved until then is still reported'),
    warnings,
  })
  .meta({ id: 'Advice' });

export const Health = z.object({ status: z.literal('ok') });

const failure = {
  description: 'A problem',
  content: { 'application/problem+json': { schema: ProblemDocument } },
};

/** A route's `response` schemas. */
export const answers = (status: number, schema: z.ZodType, description: string): Record<string, unknown> => ({
  [status]: { description, content: { 'application/json': { schema } } },
  default: failure,
});

export const DELETED: Record<string, unknown> = { 204: z.undefined().describe('Deleted'), default: failure };

export type Catalog = z.infer<typeof Catalog>;
export type Dataset = z.infer<typeof Dataset>;
