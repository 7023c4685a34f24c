// What the optimizer evaluates while it plans must give the rows that running it would.
import { expect, test } from 'vitest';
import { executeQuery } from '../../src/core/execute-query.js';
import { shop, shopData } from '../explain/shop.js';

const rowsOf = (sql, settings?) => executeQuery(shop, { sql, settings }, { dataset: shopData }).rows;

test('IN over a NULL-complemented const table is unknown, not false', () => {
  const sql =
    'SELECT id IN (SELECT w.capacity FROM countries c LEFT JOIN warehouses w ON 1 = 0) FROM categories LIMIT 1';
  expect(rowsOf(sql, { optimizer_switch: 'materialization=off' })).toEqual([[null]]);
});

test('ALL over no rows is true', () => {
  const sql = 'SELECT COUNT(*) FROM warehouses WHERE 2 >= ALL (SELECT vat FROM countries WHERE vat < 0)';
  expect(rowsOf(sql)).toEqual([[12]]);
});
