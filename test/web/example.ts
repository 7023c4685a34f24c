import { readFileSync } from 'node:fs';
import { openSchema } from '../../src/core/open.js';
import { planQuery, type PlanRequest } from '../../src/core/plan-query.js';

const read = (name: string): string => readFileSync(new URL(`../../src/web/example/${name}`, import.meta.url), 'utf8');

export const EXAMPLE_QUERY = read('query.sql');

const schema = openSchema({ schema: read('schema.sql'), statistics: read('statistics.json') });

/** Plans on the schema that the page opens with. */
export function planExample(sql: string, request: Omit<PlanRequest, 'sql'> = {}) {
  const { plan, cost, explain, trace = { steps: [] } } = planQuery(schema, { ...request, sql, trace: true });
  return { plan, cost, explain: explain.traditional ?? [], trace };
}

/** A chain of lookups by primary key. */
export function longJoin(tables: number): string {
  const joins = Array.from(
    { length: tables - 1 },
    (_, at) => `JOIN orders o${at + 1} ON o${at + 1}.id = o${at}.customer_id`,
  );
  return `SELECT o0.total FROM orders o0 ${joins.join(' ')} WHERE o0.total > 500`;
}
