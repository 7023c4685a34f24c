import { expect, test } from 'vitest';
import { assess } from '../../src/advisor/assess.js';
import { queryCost } from '../../src/core/plan-query.js';
import { shop } from './shop.js';

const measure = (sql: string, whatIf?: string) => assess(shop, { sql, whatIf }, {});
const work = (sql: string): number => measure(sql).work.total;
const SCAN = work('SELECT * FROM orders');

test("a plain scan's work is MySQL's cost", () => {
  expect(SCAN).toBeCloseTo(queryCost(measure('SELECT * FROM orders').plan.query), 0);
});

test('LIMIT stops a scan early, and its offset is paid for', () => {
  expect(work('SELECT * FROM orders LIMIT 10')).toBeLessThan(2);
  expect(work('SELECT * FROM orders LIMIT 30000, 10') / SCAN).toBeCloseTo(0.5, 1);
});

test('LIMIT does not stop a sort, a temporary table or an aggregate', () => {
  expect(work('SELECT * FROM orders ORDER BY channel LIMIT 10')).toBeGreaterThan(2 * SCAN);
  expect(work('SELECT channel, SUM(total) FROM orders GROUP BY channel LIMIT 1')).toBeGreaterThan(1.5 * SCAN);
  expect(work('SELECT SUM(total) FROM orders LIMIT 1')).toBeGreaterThan(0.9 * SCAN);
});

test('a sort under LIMIT costs less than a whole one', () => {
  expect(work('SELECT * FROM orders ORDER BY channel LIMIT 10')).toBeLessThan(
    work('SELECT * FROM orders ORDER BY channel'),
  );
});

test('a correlated subquery counts for each row, and an uncorrelated one once', () => {
  const outer = 'FROM customers c WHERE c.id <= 10';
  expect(work(`SELECT (SELECT SUM(total) FROM orders WHERE total > c.id) ${outer}`) / SCAN).toBeCloseTo(10, 0);
  expect(work(`SELECT (SELECT SUM(total) FROM orders) ${outer}`) / SCAN).toBeCloseTo(1, 1);
});

test('a derived table counts, even one read while planning, and a CTE counts once', () => {
  expect(work('SELECT * FROM (SELECT SUM(total) s FROM orders) d') / SCAN).toBeCloseTo(1, 1);
  const cte = 'WITH t AS (SELECT channel, SUM(total) s FROM orders GROUP BY channel) SELECT * FROM t a';
  expect(work(`${cte}, t b`) / work(cte)).toBeCloseTo(1, 1);
});

test('the rows that a query returns do not depend on its indexes', () => {
  const sql = 'SELECT * FROM stock s JOIN products p ON p.id = s.product_id WHERE s.on_hand = 0';
  const ratio = measure(sql, 'CREATE INDEX i ON stock (on_hand)').work.resultRows / measure(sql).work.resultRows;
  expect(ratio).toBeGreaterThan(0.8);
  expect(ratio).toBeLessThan(1.25);
});
