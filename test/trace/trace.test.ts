import { expect, test } from 'vitest';
import { planQuery } from '../../src/core/plan-query.js';
import { shop } from '../explain/shop.js';

const sql = "SELECT * FROM orders o JOIN customers c ON c.id = o.customer_id WHERE o.placed_at > '2024-12-01'";
const traceText = (settings) => JSON.stringify(planQuery(shop, { sql, settings, trace: true }).trace);

test('no trace is made unless one is asked for', () => {
  expect(planQuery(shop, { sql }).trace).toBeUndefined();
});

test('a trace past optimizer_trace_max_mem_size keeps its start and says that it was cut', () => {
  const cut = traceText({ optimizer_trace_max_mem_size: 2000 });
  expect(cut.length).toBeLessThan(2200);
  expect(JSON.parse(cut).truncated).toBe(true);
  expect(JSON.parse(cut).steps[0].join_preparation['select#']).toBe(1);
  expect(JSON.parse(traceText({})).truncated).toBeUndefined();
});

test.each([
  ['greedy_search', 'best_access_path'],
  ['range_optimizer', 'range_scan_alternatives'],
])('optimizer_trace_features %s=off leaves out %s', (feature, key) => {
  expect(traceText({})).toContain(key);
  expect(traceText({ optimizer_trace_features: `${feature}=off` })).not.toContain(key);
});
