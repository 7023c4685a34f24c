import { expect, test } from 'vitest';
import { planQuery } from '../../src/core/plan-query.js';
import { shop } from './shop.js';

const explain = (sql: string) => planQuery(shop, { sql, explain: ['traditional', 'json', 'tree'] });
const list = (count: number, item: (at: number) => string): string[] =>
  Array.from({ length: count }, (_, at) => item(at));

test('the result of a long UNION has a name of at most 64 characters', () => {
  const rows = explain(list(1000, (at) => `SELECT ${at}`).join(' UNION ')).explain.traditional;
  expect(rows?.at(-1)?.table).toBe('<union1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,...,1000>');
});

test('the figures of a huge join stay finite in every format', () => {
  const answer = explain(`SELECT STRAIGHT_JOIN 1 FROM ${list(61, (at) => `order_items t${at}`).join(', ')}`);
  expect(JSON.parse(JSON.stringify(answer.plan))).toEqual(answer.plan);
  expect(JSON.stringify(answer.explain.json) + answer.explain.tree).not.toMatch(/NaN|Infinity|null/);
});

test('the largest LIMIT prints exactly, and does not cap a sort', () => {
  const { tree } = explain('SELECT city FROM warehouses ORDER BY city LIMIT 3, 18446744073709551615').explain;
  expect(tree).toContain('Limit/Offset: 18446744073709551615/3 row(s)');
  expect(tree).not.toContain('limit input');
});

test('a node lists only the first of very many ranges', () => {
  const { plan } = explain(`SELECT * FROM orders WHERE id IN (${list(500, String).join(',')})`);
  expect(plan.children[0].ranges).toEqual(['id = 0', 'id = 1', 'id = 2', '497 more']);
});
