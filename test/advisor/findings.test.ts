import { expect, test } from 'vitest';
import { planWithFindings } from '../../src/advisor/findings.js';
import { runGoldenFolder } from '../support/golden.js';
import { shop } from './shop.js';

runGoldenFolder(new URL('golden/', import.meta.url), () => ({ input }) => {
  const { findings } = planWithFindings(shop, { sql: input });
  const lines = findings.flatMap(({ severity, code, table, index, message, suggestion, ddl }) => [
    [severity, code, table, index].filter(Boolean).join(' '),
    ...[message, suggestion, ddl].filter(Boolean).map((line) => `  ${line}`),
  ]);
  return lines.join('\n') || 'none';
});

test.each([
  "SELECT id FROM orders WHERE DATE(placed_at) = '2023-05-04'",
  'SELECT * FROM orders WHERE total > 2490',
  'SELECT * FROM reviews ORDER BY written_on DESC LIMIT 10',
  'SELECT c.id FROM customers c JOIN legacy_contacts l ON l.email = c.email WHERE c.id < 200',
])('the DDL of a finding cures it: %s', (sql) => {
  const before = planWithFindings(shop, { sql });
  const { ddl, code } = before.findings[0];
  const after = planWithFindings(shop, { sql, whatIf: ddl });
  expect(after.work).toBeLessThan(before.work / 2);
  expect(after.findings.map((finding) => finding.code)).not.toContain(code);
});

test('a finding is worked out under the what-if of its request, even one that ends in a comment', () => {
  const sql = "SELECT * FROM orders WHERE coupon = 'X'";
  const { findings } = planWithFindings(shop, { sql, whatIf: 'DROP INDEX ix_coupon ON orders -- unused' });
  expect(findings).toMatchObject([{ code: 'full-scan', ddl: 'CREATE INDEX ix_coupon ON orders (coupon)' }]);
});
