import { expect, test } from 'vitest';
import { openSchema } from '../../src/core/open.js';
import { planQuery } from '../../src/core/plan-query.js';

/** Tables of ten rows, each joined to the next, listed out of order: too many near-equal orders to try. */
function chain(length) {
  const numbers = Array.from({ length }, (_, at) => (at * 7) % length);
  const schema = numbers.map((n) => `CREATE TABLE t${n} (a int PRIMARY KEY, b int);`).join('');
  const tables = Object.fromEntries(numbers.map((n) => [`t${n}`, { rows: 10, pages: 1 }]));
  const links = numbers.filter((n) => n > 0).map((n) => `t${n}.b = t${n - 1}.a`);
  const sql = `SELECT 1 FROM ${numbers.map((n) => `t${n}`).join(', ')} WHERE t0.b = 1 AND ${links.join(' AND ')}`;
  return planQuery(openSchema({ schema, statistics: { version: 1, tables } }), { sql });
}

const wasCut = (answer) => answer.warnings.some(({ code }) => code === 'search-cut-short');

test('a join of 61 tables gets a whole plan, and says that the search was cut short', () => {
  const answer = chain(61);
  expect(new Set(answer.explain.traditional.map((row) => row.table)).size).toBe(61);
  expect(wasCut(answer)).toBe(true);
});

test('a join of ten tables is searched to the end', () => {
  expect(wasCut(chain(10))).toBe(false);
});
