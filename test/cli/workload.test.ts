import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseWorkload } from '../../src/cli/input/workload.js';

const read = (text: string) => parseWorkload([{ name: 'w', text }], 'shop');
const log = readFileSync(new URL('../../examples/shop/slow.log', import.meta.url), 'utf8');

test('a script is grouped by fingerprint, with names and weights from comments', () => {
  const script =
    'SET NAMES utf8;\nSELECT 1 FROM t WHERE a = 1;\n-- weight: 2\nselect 1 from t where a = 2;\n-- name: rare\nSELECT 1 FROM t WHERE a = 3';
  expect(read(script)).toEqual([
    { name: 'w:2', sql: 'SELECT 1 FROM t WHERE a = 1', weight: 3 },
    { name: 'rare', sql: 'SELECT 1 FROM t WHERE a = 3', weight: 1 },
  ]);
});

test('a typo and an unclosed string are kept, for planning to report', () => {
  expect(read("SELEC 1;\nSELECT 'a").map(({ sql }) => sql)).toEqual(['SELEC 1', "SELECT 'a"]);
});

test('a doubtful weight and an empty workload are refused', () => {
  expect(() => read('-- weight: 1,500\nSELECT 1')).toThrow("the weight '1,500'");
  expect(() => read('-- nothing\nCOMMIT;')).toThrow('There is no query in w');
});

test.each([
  ['as written', log, 1],
  ['with Windows line ends', log.replaceAll('\n', '\r\n'), 1],
  ['reopened', log + log, 2],
])('a slow log %s is planned by the slowest statement of each fingerprint', (_, text, copies) => {
  expect(read(text)).toMatchObject([
    { name: 'w:9', weight: copies },
    { name: 'w:20', weight: 2 * copies, sql: expect.stringMatching(/^SELECT.*'app' AND total > 2400$/s) },
  ]);
});

test("MariaDB's log: other databases, administrator commands and a statement cut short spoil nothing", () => {
  const entry = (database: string, body: string): string =>
    `# User@Host: a[a] @ localhost []\n# Thread_id: 8  Schema: ${database}  QC_hit: No\n# Query_time: 0.1  Lock_time: 0\n# Rows_affected: 0\nSET timestamp=1;\n${body}\n`;
  const entries = [
    entry('shop', "SELECT 'cut"),
    entry('other', 'SELECT b;'),
    entry('shop', '# administrator command: Quit;'),
    entry('shop', 'SELECT a;'),
  ];
  expect(read(entries.join('')).map(({ sql }) => sql)).toEqual(["SELECT 'cut", 'SELECT a']);
});
