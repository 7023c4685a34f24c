import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { inputsFrom, readFile } from '../../src/web/inputs/files.js';
import { readOptions, writeOptions } from '../../src/web/session/inputs.js';
import { bytes, difference, figure } from '../../src/web/ui/format.js';
import * as scenario from '../../src/web/what-if/scenario.js';
import { planExample } from './example.js';

const given = (files: Record<string, string>) =>
  inputsFrom(Object.entries(files).map(([name, text]) => ({ name, text })));

describe('files', () => {
  it('tells a schema, statistics and a query apart', () => {
    const [schema, statistics, sql] = [
      'create table t (a int);',
      '{ "tables": { "t": { "rows": 5 } } }',
      'SELECT a FROM t',
    ];
    expect(given({ 'a.sql': sql, 'b.json': statistics, 'c.sql': schema })).toEqual({ schema, statistics, sql });
  });

  it('joins migrations in the order of their numbers', () => {
    const { schema } = given({ 'V10.sql': 'ALTER TABLE t ADD b int;', 'V2.sql': 'CREATE TABLE t (a int);' });
    expect(schema).toBe('CREATE TABLE t (a int);\nALTER TABLE t ADD b int;');
  });

  it('takes a dump as both schema and rows, and keeps the rows out of the editor', () => {
    const dump =
      "CREATE TABLE t (a text);\nINSERT INTO t VALUES\n('x;y'),\n('z');\nCREATE TABLE u (b int);\nINSERT INTO u VALUES (1);";
    expect(given({ 'dump.sql': dump })).toMatchObject({
      schema: 'CREATE TABLE t (a text);\nCREATE TABLE u (b int);\n',
      data: { names: ['dump.sql'], body: { type: 'application/sql' } },
    });
  });

  it('takes JSON lists as rows, and names a CSV file’s table after it', () => {
    expect(given({ 'rows.json': '{"tables": {"t": [{"a": 1}]}}' })).toMatchObject({
      data: { body: { type: 'application/json' } },
    });
    const { data } = given({ 't.csv': 'a\n1', 'u.csv': 'b\n2' });
    expect(data?.kind === 'files' && data.body instanceof FormData && [...data.body.keys()]).toEqual(['t', 'u']);
  });

  it('refuses rows in several formats at once', () => {
    expect(() => given({ 't.csv': 'a\n1', 'u.sql': 'INSERT INTO u VALUES (1);' })).toThrow('mixture');
  });

  it('unpacks gzip', async () => {
    const file = new File([new Uint8Array(gzipSync('SELECT 1'))], 'q.sql.gz');
    expect(await readFile(file)).toEqual({ name: 'q.sql', text: 'SELECT 1' });
  });
});

describe('options', () => {
  it('come back from a request as they went in', () => {
    const options = { settings: { optimizer_switch: 'mrr=off' }, parameters: [1, null] };
    expect(readOptions(writeOptions(options))).toEqual(options);
    expect(writeOptions({})).toBe('');
  });

  it.each([
    ['{', 'not valid JSON'],
    ['[]', 'must be a JSON object'],
    ['{"sql": ""}', "'sql' is no option"],
  ])('refuse %s', (text, message) => {
    expect(() => readOptions(text)).toThrow(message);
  });
});

describe('a what-if', () => {
  const { NO_CHANGE, withStatement, withFactor, toScenario } = scenario;

  it('writes DDL that the optimizer follows', () => {
    const statements = [
      scenario.visibilityStatement('orders', 'ix_customer', false),
      scenario.createIndexStatement('orders', 'customer_id, total DESC'),
    ];
    const whatIf = statements.reduce(withStatement, NO_CHANGE);
    const { explain } = planExample('SELECT * FROM orders WHERE customer_id = 1', toScenario(whatIf));
    expect(explain[0].possible_keys).toBe('try_customer_id_total_DESC');
    expect(scenario.fromScenario(toScenario(whatIf))).toEqual(whatIf);
  });

  it('holds a statement once', () => {
    expect(['DROP INDEX a ON t;', 'DROP INDEX a ON t', ' '].reduce(withStatement, NO_CHANGE).statements).toEqual([
      'DROP INDEX a ON t',
    ]);
  });

  it('sizes one table of any name, and counts a factor of 1 as no change', () => {
    const whatIf = withFactor(NO_CHANGE, 10, '__proto__');
    expect(['__proto__', 'constructor'].map((table) => scenario.factorOf(whatIf, table))).toEqual([10, 1]);
    expect([whatIf, withFactor(whatIf, 1, '__proto__')].map(scenario.changesAnything)).toEqual([true, false]);
  });
});

it('writes figures briefly', () => {
  expect([0, 1e-5, 0.254, 8412.4, 18_200_000, 3.14e21].map(figure)).toEqual([
    '0',
    '<0.01',
    '0.254',
    '8,412',
    '18.2M',
    '3.1e+21',
  ]);
  expect(
    [
      [400, 10],
      [100, 112],
      [5, 5],
      [0, 3],
    ].map(([before, after]) => difference(before, after)),
  ).toEqual(['40× less', '12% more', 'the same', 'more']);
  expect([0, 1536, 2 ** 30].map(bytes)).toEqual(['0 B', '1.5 KB', '1 GB']);
});
