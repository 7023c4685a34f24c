import { expect, test } from 'vitest';
import { executeQuery } from '../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';

const NUMBERS = ['0', '1', '2', '100'];
const TEXTS = ["''", "'1'", "'1.5'", "'1x'", "'a'", "'A'", "'a '", "'2024'"];
const MOMENTS = ["'2024-01-01'", "'2024-01-01 10:00:00'"];

const VALUES_BY_TYPE: Readonly<Record<string, readonly string[]>> = {
  'TINYINT UNSIGNED': [...NUMBERS, '255'],
  BIGINT: [...NUMBERS, '-1', '256', '2024', '9007199254740993'],
  'DECIMAL(20,1)': [...NUMBERS, '1.5', '0.1', '9007199254740993'],
  'DECIMAL(6,3)': [...NUMBERS, '1.5', '1.501'],
  FLOAT: [...NUMBERS, '1.5', '0.1'],
  DOUBLE: [...NUMBERS, '1.5', '0.1', '1.501'],
  YEAR: ['0', '2001', '2024'],
  'VARCHAR(30)': TEXTS,
  'CHAR(4)': TEXTS,
  'VARCHAR(4) COLLATE utf8mb4_0900_bin': TEXTS,
  'VARCHAR(4) CHARSET latin1': TEXTS,
  'VARBINARY(4)': TEXTS,
  "ENUM('a', '1', '')": ["'a'", "'1'", "''"],
  DATE: [MOMENTS[0], "'2023-05-05'"],
  DATETIME: MOMENTS,
};

const TYPES = Object.keys(VALUES_BY_TYPE);
const schema = openSchema({
  schema: TYPES.map((type, i) => `CREATE TABLE t${i} (id INT PRIMARY KEY, k ${type}, KEY (k));`).join('\n'),
});
const inserts = Object.values(VALUES_BY_TYPE).map(
  (values, i) => `INSERT INTO t${i} VALUES ${[...values, 'NULL'].map((value, id) => `(${id}, ${value})`).join()};`,
);
const { dataset } = loadSqlDataset(schema, inserts.join('\n'));

const run = (sql: string): string => executeQuery(schema, { sql }, { dataset }).rows.sort().join(' ');

// A lookup, a hash table and a materialized subquery each convert keys in their own way, and must agree with `=`.
test.each(TYPES.map((type, i) => [type, `t${i}`]))('keys of every type find what = finds in %s', (_, inner) => {
  for (const [position, type] of TYPES.entries()) {
    const outer = `t${position}`;
    const join = (hint: string, indexes: string): string =>
      run(`SELECT /*+ ${hint} */ a.id, b.id FROM ${outer} a STRAIGHT_JOIN ${inner} b ${indexes} ON a.k = b.k`);
    const compared = join('NO_BNL()', 'USE INDEX ()');
    expect.soft(join('NO_BNL()', 'FORCE INDEX (k)'), `lookup of ${type}`).toBe(compared);
    expect.soft(join('BNL()', 'USE INDEX ()'), `hash join with ${type}`).toBe(compared);

    const members = (hint: string): string =>
      run(`SELECT id FROM ${outer} WHERE k IN (SELECT /*+ ${hint} */ k FROM ${inner} USE INDEX ())`);
    for (const hint of ['SEMIJOIN(MATERIALIZATION)', 'SUBQUERY(MATERIALIZATION)']) {
      expect.soft(members(hint), `${hint} for ${type}`).toBe(members('SUBQUERY(INTOEXISTS)'));
    }
  }
});
