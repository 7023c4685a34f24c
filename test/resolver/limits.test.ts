import { expect, test } from 'vitest';
import { firstBlock, tablesOf } from '../../src/query/walk.js';
import { LimitError } from '../../src/support/errors.js';
import { resolve } from './schema.js';

const times = (count: number, text: (i: number) => string): string[] =>
  Array.from({ length: count }, (_, i) => text(i));
const tables = (count: number): string => times(count, (i) => `u u${i}`).join(',');
const tableCount = (sql: string): number => tablesOf(firstBlock(resolve(sql).query).from).length;

test('a block joins 61 tables and no more', () => {
  expect(tableCount(`SELECT 1 FROM ${tables(61)}`)).toBe(61);
  expect(() => resolve(`SELECT 1 FROM ${tables(62)}`)).toThrow(expect.objectContaining({ errno: 1116 }));
});

test('a merge or a semijoin that would pass 61 tables is not made', () => {
  expect(tableCount(`SELECT 1 FROM (SELECT 1 FROM ${tables(31)}) d, ${tables(30)}`)).toBe(61);
  expect(tableCount(`SELECT 1 FROM (SELECT 1 FROM ${tables(31)}) d, ${tables(31)}`)).toBe(32);
  expect(tableCount(`SELECT 1 FROM ${tables(59)} WHERE EXISTS (SELECT 1 FROM t)`)).toBe(60);
  expect(tableCount(`SELECT 1 FROM ${tables(60)} WHERE EXISTS (SELECT 1 FROM t)`)).toBe(60);
});

test('CTEs that double at each level are refused', () => {
  const ctes = times(40, (i) => `c${i + 1} AS (SELECT 1 AS x FROM c${i} a, c${i} b)`);
  expect(() => resolve(`WITH c0 AS (SELECT 1 AS x), ${ctes.join(',')} SELECT * FROM c40`)).toThrow(LimitError);
});

test.each(['a + a', 'a IN (SELECT 1 UNION SELECT 2 UNION SELECT 3)'])(
  'merged columns that multiply are refused: %s',
  (item) => {
    const ctes = times(50, (i) => `c${i + 1} AS (SELECT /*+ MERGE() */ ${item} AS a FROM c${i})`);
    expect(() => resolve(`WITH c0 AS (SELECT a FROM t), ${ctes.join(',')} SELECT /*+ MERGE() */ * FROM c50`)).toThrow(
      LimitError,
    );
  },
);

test('60 outer joins nested to the right all become inner', () => {
  const opening = times(60, (i) => `u u${i} LEFT JOIN (`).join('');
  const closing = times(60, (i) => `) ON u${59 - i}.id = u${60 - i}.id`).join('');
  const { from } = firstBlock(resolve(`SELECT 1 FROM ${opening}u u60${closing} WHERE u60.a = 1`).query);
  expect(from.map((item) => item.join)).toEqual(times(61, () => 'inner'));
});

test('a CTE chain deeper than MySQL allows is error 1473', () => {
  const ctes = times(70, (i) => `c${i + 1} AS (SELECT a FROM c${i})`);
  expect(() => resolve(`WITH c0 AS (SELECT a FROM t), ${ctes.join(',')} SELECT * FROM c70`)).toThrow(
    expect.objectContaining({ errno: 1473 }),
  );
});
