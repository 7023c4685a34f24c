import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, temporaryFolder } from '../../load-tests/support/service.js';
import { dryplan } from './dryplan.js';

const folder = temporaryFolder();
afterAll(cleanUp);

function file(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test('explain prints the plan and its findings, for a UTF-16 statement on standard input', () => {
  const input = Buffer.from('\uFEFFSELECT * FROM customers WHERE phone = 555;', 'utf16le');
  const { status, stdout } = dryplan(['explain'], { input });
  expect(status).toBe(0);
  expect(stdout).toMatch(/\| customers \| NULL +\| ALL +\| ix_phone/);
  expect(stdout).toContain('warning: implicit-cast');
});

test('explain takes a what-if, a scale, settings and parameters', () => {
  const flags = [
    '--what-if',
    'CREATE INDEX i ON orders (channel)',
    '--scale',
    'orders=10',
    '--set',
    'optimizer_switch=mrr=off',
  ];
  const { stdout } = dryplan(['explain', 'SELECT * FROM orders WHERE channel = ?', '-p', 'kiosk', '--json', ...flags]);
  expect(JSON.parse(stdout).explain.traditional).toMatchObject([{ type: 'ref', key: 'i' }]);
});

test('explain replays the estimates of a trace', () => {
  const sql = "SELECT * FROM orders WHERE coupon LIKE 'TI%'";
  const { stdout } = dryplan(['explain', sql, '--trace']);
  const trace = file('trace.json', stdout.replace(/"rows": \d+/g, '"rows": 777'));
  expect(dryplan(['explain', sql, '--replay-trace', trace]).stdout).toMatch(/\| +777 \|/);
});

test('an error names its file, line and column, among migrations run in order of number', () => {
  mkdirSync(join(folder, 'migrations'));
  file('migrations/9_create.sql', 'CREATE TABLE t (a INT) -- no semicolon');
  file('migrations/9_create.down.sql', 'DROP TABLE t');
  const faulty = file('migrations/10_alter.sql', 'ALTER TABLE t ADD b INT;\nALTER TABLE t ADD c INTT;');
  const { status, stderr } = dryplan(['explain', '-s', join(folder, 'migrations'), 'SELECT 1']);
  expect(status).toBe(2);
  expect(stderr.startsWith(`${faulty}:2:21: error 1064`)).toBe(true);
  expect(stderr.split('\n').slice(1)).toEqual(['  ALTER TABLE t ADD c INTT;', `${' '.repeat(22)}^`, '']);
});

test.each([
  [['explain', '-s', 'absent.sql', 'SELECT 1'], 'Cannot read absent.sql: there is no such file'],
  [['explain', '--cached', 'hot', 'SELECT 1'], 'cold, warm or a fraction'],
  [['explain', '-s', file('empty.sql', ''), 'SELECT 1'], 'There is no table in'],
  [['run', 'SELECT 1'], '--data'],
  [['compare', 'workload.sql'], 'Both sides are the same'],
  [['capture', 'mysql://app:secret@/'], "Write the server's address as"],
])('%j exits 2 with a message', (args, message) => {
  const { status, stderr } = dryplan(args);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/secret|\n +at /);
});

test('run prints rows from CSV files, and spells out control characters', () => {
  const { stdout } = dryplan(['run', '-d', 'data', "SELECT city, '\x1b[2J' e FROM warehouses WHERE id = 2"]);
  expect(stdout).toContain('| Köln | \\u001b[2J |');
});

test('compare exits 1 on a regression, and 0 once it is tolerated', () => {
  const args = ['compare', 'workload.sql', '-m', 'migration.sql'];
  const { status, stdout } = dryplan(args);
  expect(status).toBe(1);
  expect(stdout).toContain('10 queries: 1 regressed, 1 improved, 8 same');
  expect(dryplan([...args, '--fail-on', 'broken']).status).toBe(0);
});

test("compare's reports keep names and SQL as text", () => {
  const workload = file(
    'w.sql',
    "-- name: <b>|[x](y) @all\x1b\nSELECT '\n```\n]]></failure>' FROM orders WHERE coupon = 'X'",
  );
  const [markdown, junit] = [join(folder, 'out/report.md'), join(folder, 'out/report.xml')];
  dryplan(['compare', workload, '-m', 'migration.sql', '--markdown', markdown, '--junit', junit]);
  const page = readFileSync(markdown, 'utf8');
  expect(page).toContain(String.raw`| \<b\>\|\[x\](y) \@&#8203;all\\u001b | regressed |`);
  expect(page).toContain("````sql\nSELECT '\n```\n");
  const report = readFileSync(junit, 'utf8');
  expect(report).toContain('tests="1" failures="1"');
  expect(report.match(/<\/failure>|<b>|]]>/g)).toEqual(['</failure>']);
});

test('advise reads a slow query log', () => {
  const { stdout } = dryplan(['advise', 'slow.log']);
  expect(stdout.match(/^CREATE.*/gm)).toEqual([
    'CREATE INDEX ix_channel_total ON orders (`channel`, total);',
    'CREATE INDEX ix_written_on ON reviews (written_on);',
  ]);
});
