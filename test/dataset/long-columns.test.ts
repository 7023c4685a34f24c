import { expect, test } from 'vitest';
import { executeQuery } from '../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';

const DISTINCT = 40_000;

function load(key: string) {
  const schema = openSchema({ schema: `CREATE TABLE t (id INT PRIMARY KEY, s VARBINARY(9), ${key} (s))` });
  const rows = Array.from({ length: DISTINCT + 2 }, (_, id) => `(${id}, 'v${id % DISTINCT}')`);
  return { schema, dataset: loadSqlDataset(schema, `INSERT INTO t VALUES ${rows.join()}`).dataset };
}

test('a text that comes again after the dictionary has forgotten it is still the same value', () => {
  const { schema, dataset } = load('KEY');
  const rowsOf = (sql: string) => executeQuery(schema, { sql }, { dataset }).rows;
  expect(rowsOf("SELECT id FROM t WHERE s = 'v1'")).toEqual([[1], [DISTINCT + 1]]);
  expect(rowsOf('SELECT COUNT(DISTINCT s), MAX(id) FROM t')).toEqual([[DISTINCT, DISTINCT + 1]]);
  expect(() => load('UNIQUE')).toThrow(/duplicate/i);
});
