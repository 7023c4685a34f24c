import { expect, test } from 'vitest';
import { compareQueries } from '../../src/advisor/compare.js';
import type { Scenario } from '../../src/core/prepare.js';
import { SqlError } from '../../src/support/errors.js';
import { shop as schema } from './shop.js';

const compare = (sql: string, after: Scenario, tolerance?: number) =>
  compareQueries({ queries: [{ sql }], before: { schema }, after: { schema, ...after }, tolerance }).queries[0];

const BY_COUPON = "SELECT * FROM orders WHERE coupon LIKE 'TI%'";

test('a dropped index is a regression, with what changed', () => {
  expect(compare(BY_COUPON, { whatIf: 'DROP INDEX ix_coupon ON orders' })).toMatchObject({
    verdict: 'regressed',
    changes: [
      { kind: 'index', table: 'orders', before: 'ix_coupon', after: 'none' },
      { kind: 'access', before: 'range', after: 'ALL' },
      { kind: 'cost' },
    ],
  });
});

test('an ordering index is an improvement, which query_cost does not show', () => {
  const query = compare('SELECT * FROM reviews ORDER BY written_on LIMIT 5', {
    whatIf: 'CREATE INDEX i ON reviews (written_on)',
  });
  expect(query.verdict).toBe('improved');
  expect(query.queryCostAfter).toBe(query.queryCostBefore);
  expect(query.changes).toContainEqual(expect.objectContaining({ kind: 'sort', before: '1', after: '0' }));
});

test('a new join order is reported', () => {
  const sql =
    "SELECT * FROM orders o JOIN customers c ON c.id = o.customer_id WHERE c.born_on = '1980-01-01' AND o.id < 500";
  expect(compare(sql, { whatIf: 'CREATE INDEX i ON customers (born_on)' }).changes).toContainEqual(
    expect.objectContaining({ kind: 'join-order', before: 'o, c', after: 'c, o' }),
  );
});

test('an unrelated change leaves a query the same, and a renamed index only changes it', () => {
  expect(compare(BY_COUPON, { whatIf: 'CREATE INDEX i ON orders (channel)' })).toMatchObject({
    verdict: 'same',
    changes: [],
  });
  expect(compare(BY_COUPON, { whatIf: 'ALTER TABLE orders RENAME INDEX ix_coupon TO i' }).verdict).toBe('changed');
});

test('growth is a regression beyond the tolerance', () => {
  expect(compare('SELECT * FROM orders', { scale: 1.5 }).verdict).toBe('regressed');
  expect(compare('SELECT * FROM orders', { scale: 1.5 }, 1).verdict).toBe('same');
  expect(compare('SELECT * FROM orders WHERE id = 5', { scale: 10, cached: 'cold' }).verdict).toBe('same');
});

test('a query that stops planning is broken, and one that starts is improved', () => {
  expect(compare(BY_COUPON, { whatIf: 'ALTER TABLE orders DROP COLUMN coupon' })).toMatchObject({
    verdict: 'broken',
    costAfter: null,
    errorAfter: { errno: 1054, line: 1, column: 28 },
  });
  expect(compare('SELECT note FROM orders', { whatIf: 'ALTER TABLE orders ADD note TEXT' }).verdict).toBe('improved');
});

test('a fault in a side is an error, and not the fault of a query', () => {
  expect(() => compare('SELECT 1', { whatIf: 'DROP INDEX nothing ON orders' })).toThrow(SqlError);
});
