// Each schema validates a request, types it, and describes it in the OpenAPI document.
import { z } from 'zod';

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Stands in for `z.record`, which drops a key named `__proto__`. */
function byName<Value>(value: z.ZodType<Value>) {
  const { $schema: _, ...additionalProperties } = z.toJSONSchema(value);
  return z
    .custom<Readonly<Record<string, Value>>>(isObject, 'expected an object')
    .superRefine((record, context) => {
      for (const [name, item] of Object.entries(record)) {
        const message = value.safeParse(item).error?.issues[0].message;
        if (message) return context.addIssue({ code: 'custom', path: [name], message });
      }
    })
    .meta({ type: 'object', additionalProperties });
}

/** A large document travels on as text, which passes between threads far more cheaply than its objects. */
const documentOrText = (description: string) =>
  z
    .custom<string | object>(
      (value) => typeof value === 'string' || (typeof value === 'object' && value !== null),
      'expected a JSON document or its text',
    )
    .meta({ description, anyOf: [{ type: 'object', additionalProperties: true }, { type: 'string' }] })
    .overwrite((value) => (typeof value === 'string' ? value : JSON.stringify(value)));

/** Counts first, so that a huge list is refused without a look at its items. */
const listOf = <Item extends z.ZodType>(item: Item, most: number) =>
  z.preprocess<unknown, z.ZodArray<Item>, z.input<Item>[]>((list, context) => {
    if (Array.isArray(list) && list.length > most) context.addIssue(`expected at most ${most} items`);
    return list;
  }, z.array(item).max(most));

const EXAMPLE_CATALOG = {
  schema:
    'CREATE TABLE orders (id INT PRIMARY KEY, customer_id INT NOT NULL, total INT, KEY by_customer (customer_id))',
  statistics: { tables: { orders: { rows: 50_000, indexes: { by_customer: { distinct: [5000, 50_000] } } } } },
};

export const CatalogSource = z
  .strictObject({
    schema: z.string().describe('A SQL script: a dump without data, SHOW CREATE TABLE output, or migrations'),
    statistics: documentOrText('The statistics document, or its JSON text').optional(),
    database: z.string().min(1).max(64).optional().describe("Without it, the script's USE names the database"),
  })
  .meta({ id: 'CatalogSource', examples: [EXAMPLE_CATALOG] });

const catalog = z
  .union([z.string(), CatalogSource], 'expected an id, or an object with a schema')
  .describe('A catalog id, or a catalog inline');
const dataset = z.string().describe("The id of a dataset that was loaded for the catalog's schema");

const parameters = listOf(
  z.union([z.string(), z.number(), z.boolean(), z.null()], 'expected a string, a number, a boolean or null'),
  65_535,
).describe('Values for ? placeholders');

const factor = z.number().positive();

const scenario = {
  catalog,
  dataset: dataset.optional(),
  settings: byName(z.union([z.string(), z.number(), z.boolean()], 'expected a string, a number or a boolean'))
    .optional()
    .describe("MySQL's variables, by their own names"),
  whatIf: z.string().optional().describe('DDL that holds for this request only'),
  scale: z
    .union([factor, byName(factor)], 'expected a number above 0, or an object with one for each table')
    .optional()
    .describe('Plans the tables at a multiple of their size: one figure for all, or one for each name'),
  cached: z
    .union([z.number().min(0).max(1), z.enum(['cold', 'warm'])], "expected 'cold', 'warm' or a number from 0 to 1")
    .optional()
    .describe('The fraction of every table that is in the buffer pool'),
};

const RangeRows = z.strictObject({
  table: z.string().describe("The table's name, not its alias"),
  index: z.string(),
  ranges: listOf(z.string(), 100_000).describe('As a MySQL trace prints them'),
  rows: z.union([z.number().min(0), z.literal('not applicable')], "expected a count or 'not applicable'"),
});

const query = {
  ...scenario,
  sql: z.string().describe('One statement. A leading EXPLAIN and a trailing semicolon are accepted'),
  parameters: parameters.optional(),
  rangeRows: listOf(RangeRows, 10_000).optional().describe('Range estimates to use as given'),
  replayTrace: documentOrText('An optimizer trace from MySQL, whose range estimates are used as given').optional(),
  explain: listOf(z.enum(['traditional', 'json', 'tree']), 16)
    .optional()
    .describe('The EXPLAIN formats to give. The default is traditional'),
  trace: z.boolean().optional().describe('Puts the optimizer trace in the answer'),
};

export const PlanRequest = z
  .strictObject({
    ...query,
    findings: z.boolean().optional().describe('Adds findings: what is slow, why, and what to change'),
  })
  .meta({
    id: 'PlanRequest',
    examples: [{ catalog: EXAMPLE_CATALOG, sql: 'SELECT * FROM orders WHERE customer_id = 7' }],
  });

export const ExecutionRequest = z
  .strictObject({
    ...query,
    dataset,
    maxRows: z.int().min(0).optional().describe('The most rows to return. The default is 1000'),
    analyze: z.boolean().optional().describe('Counts and times every operator, as EXPLAIN ANALYZE does'),
  })
  .meta({ id: 'ExecutionRequest' });

const queries = listOf(
  z.strictObject({
    sql: z.string(),
    name: z.string().optional().describe('What the answer calls it'),
    weight: z.number().min(0).optional().describe('How often it runs, relative to the others. The default is 1'),
    parameters: parameters.optional(),
  }),
  10_000,
);

const Scenario = z.strictObject(scenario).meta({ id: 'Scenario' });

export const ComparisonRequest = z
  .strictObject({
    queries,
    before: Scenario,
    after: Scenario,
    tolerance: z.number().min(0).optional().describe('The share by which work must grow to be a regression'),
  })
  .meta({ id: 'ComparisonRequest' });

export const AdviceRequest = z
  .strictObject({
    ...scenario,
    queries,
    maxIndexes: z.int().min(0).max(100).optional().describe('The most indexes to propose. The default is 5'),
  })
  .meta({ id: 'AdviceRequest' });

export const LoadQuery = z.strictObject({
  format: z.enum(['sql', 'json', 'csv']).optional().describe('Overrules the content type'),
  table: z.string().optional().describe('The table of a CSV file that is the whole body'),
  encoding: z.string().optional().describe('Such as windows-1251 or shift_jis'),
  delimiter: z.string().optional().describe("What separates CSV fields; 'tab' is the tab"),
  decimalSeparator: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  nullText: z.string().optional().describe('The one spelling of NULL in CSV'),
});

export const ById = z.strictObject({ id: z.string() });

/** By name, so that a worker can be told which of them to check a large body against. */
export const BODIES = { CatalogSource, PlanRequest, ExecutionRequest, ComparisonRequest, AdviceRequest };

export type BodyName = keyof typeof BODIES;
export type CatalogSource = z.infer<typeof CatalogSource>;
export type Scenario = z.infer<typeof Scenario>;
export type PlanRequest = z.infer<typeof PlanRequest>;
export type ExecutionRequest = z.infer<typeof ExecutionRequest>;
export type ComparisonRequest = z.infer<typeof ComparisonRequest>;
export type AdviceRequest = z.infer<typeof AdviceRequest>;
export type LoadQuery = z.infer<typeof LoadQuery>;
