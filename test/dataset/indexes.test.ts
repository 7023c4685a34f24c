import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyDdl } from '../../src/catalog/build.js';
import { Warnings } from '../../src/support/warnings.js';
import { comparatorFor } from '../../src/values/compare.js';
import { parseValue } from '../../src/values/store.js';
import type { Row } from '../../src/values/value.js';
import { indexOf, load, rowsOf, tableOf } from './fixture.js';

const DOMAINS: [string, string[]][] = [
  ['smallint', ['-300', '0', '1', '2', '900']],
  ['int', ['-2147483648', '5', '6', '70000', '2000000000']],
  ['bigint', ['-9007199254740995', '1', '9007199254740993', '9007199254740992']],
  ['decimal(6,2)', ['-1.25', '0.00', '0.01', '99.99']],
  ['double', ['-1e300', '-0.5', '0', '2.5']],
  ['varchar(5)', ['', 'a', 'A', 'á', 'ab', 'b', 'Z']],
  ["enum('z','m','a')", ['z', 'm', 'a']],
  ['datetime', ['0000-00-00 00:00:00', '2024-01-01 00:00:00', '2024-01-01 00:00:01', '9999-12-31 23:59:59']],
];

const part = fc.record({ domain: fc.constantFrom(...DOMAINS), descending: fc.boolean() });
const picks = fc.option(fc.nat(), { freq: 6 });
const bound = fc.record({ key: fc.array(picks, { maxLength: 2 }), open: fc.boolean() });

test('an index is sorted, and finds exactly the entries of a range', () => {
  const property = fc.property(
    fc.tuple(part, part),
    fc.array(fc.tuple(picks, picks), { maxLength: 30, size: 'max' }),
    bound,
    bound,
    (parts, rows, start, end) => {
      const text = (pick: number | null, at: number) =>
        pick === null ? null : parts[at].domain[1][pick % parts[at].domain[1].length];
      const columns = parts.map(({ domain }, at) => `c${at} ${domain[0]}`);
      const key = parts.map(({ descending }, at) => `c${at}${descending ? ' DESC' : ''}`);
      const content = JSON.stringify({ t: rows.map(([a, b]) => ({ c0: text(a, 0), c1: text(b, 1) })) });
      const { table, dataset } = load(`${columns.join()}, KEY k (${key.join()})`, { format: 'json', content });
      const data = dataset.table(table);
      const index = data.index(indexOf(table, 'k'));
      const keyOf = (chosen: (number | null)[]): Row =>
        chosen.map((pick, at) =>
          pick === null ? null : (parseValue(text(pick, at) ?? '', table.columns[at].type) ?? null),
        );
      const compare = (entry: Row, prefix: Row): number =>
        prefix.reduce<number>(
          (order, value, at) =>
            order || comparatorFor(table.columns[at].type)(entry[at], value) * (parts[at].descending ? -1 : 1),
          0,
        );
      const entries = [...index.rowIds].map((rowId) => [data.reader(0)(rowId), data.reader(1)(rowId)]);
      const range = {
        start: keyOf(start.key),
        startOpen: start.open && start.key.length > 0,
        end: keyOf(end.key),
        endOpen: end.open && end.key.length > 0,
      };
      const within = entries.filter(
        (entry) =>
          compare(entry, range.start) >= Number(range.startOpen) && compare(entry, range.end) <= -Number(range.endOpen),
      );
      const { from, to } = index.locate(range);

      expect(entries).toEqual(rows.map(keyOf).sort(compare));
      expect(entries.slice(from, to)).toEqual(within);
      entries.forEach((entry, position) => {
        expect(index.nextPrefix(position, 1)).toBe(
          entries.findLastIndex((other) => compare(other, [entry[0]]) === 0) + 1,
        );
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 600 });
});

describe('special indexes', () => {
  const found = (definition: string, rows: string, key: Row): number[] => {
    const { table, dataset } = load(definition, `INSERT INTO t VALUES ${rows}`);
    const index = dataset.table(table).index(indexOf(table, 'k'));
    const span = { from: 0, to: 0 };
    index.lookup(key, span);
    return [...index.rowIds.subarray(span.from, span.to)];
  };

  test('a prefix part matches on its prefix', () => {
    expect(found('a varchar(9), KEY k (a(2))', "('abz'),('b'),('ABa')", ['abc'])).toEqual([0, 2]);
  });

  test('appended primary-key parts can be looked up', () => {
    expect(found('id int PRIMARY KEY, a int, KEY k (a)', '(9,1),(7,1),(8,2)', [1, 9])).toEqual([2]);
  });

  test('a functional part holds its expression', () => {
    expect(found('d date, KEY k ((month(d)))', "('2024-03-01'),('2024-04-01'),('2020-03-09')", [3])).toEqual([0, 2]);
  });

  test('a multi-valued part lists a row once for each element', () => {
    const definition = "j json, KEY k ((CAST(j->'$.t' AS UNSIGNED ARRAY)))";
    expect(found(definition, `('{"t":[1,2,2]}'),('{"t":[]}'),('{"t":2}'),(NULL)`, [2])).toEqual([0, 2]);
  });
});

test.each<[string, unknown[][]]>([
  [
    'ADD c int DEFAULT 7, ADD d int AS (id * 2)',
    [
      [1, '20', 7, 2],
      [2, '3', 7, 4],
    ],
  ],
  [
    'MODIFY a int',
    [
      [1, 20],
      [2, 3],
    ],
  ],
  [
    'RENAME COLUMN a TO b',
    [
      [1, '20'],
      [2, '3'],
    ],
  ],
  [
    'DROP a, ADD b int NOT NULL, ADD c int',
    [
      [1, 0, null],
      [2, 0, null],
    ],
  ],
  [
    'MODIFY a int, DROP PRIMARY KEY, ADD PRIMARY KEY (a)',
    [
      [2, 3],
      [1, 20],
    ],
  ],
])('the rows follow a what-if: %s', (change, expected) => {
  const { catalog, dataset } = load(
    'id int PRIMARY KEY, a varchar(5) NOT NULL',
    "INSERT INTO t VALUES (1,'20'),(2,'3')",
  );
  expect(rowsOf(dataset, tableOf(applyDdl(catalog, `ALTER TABLE t ${change}`, new Warnings())))).toEqual(expected);
});
