// Whatever the condition, a row that meets it must lie in the derived ranges and in a partition that is kept.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Index } from '../../src/catalog/catalog.js';
import { leafFinder } from '../../src/catalog/partitions.js';
import { compileCondition } from '../../src/expressions/compile.js';
import { cutToPart } from '../../src/ranges/comparison-intervals.js';
import { keyRangesOf } from '../../src/ranges/enumerate.js';
import { isScannable } from '../../src/ranges/intervals.js';
import type { KeyRange } from '../../src/ranges/key-range.js';
import { prunePartitions } from '../../src/ranges/prune.js';
import type { IndexSets } from '../../src/ranges/restriction.js';
import { comparatorFor } from '../../src/values/compare.js';
import { parseValue } from '../../src/values/store.js';
import type { Row } from '../../src/values/value.js';
import { catalogOf, constants, derive, filterOf, type Filter } from './fixture.js';

const COLUMNS = `a TINYINT, b TINYINT NOT NULL, price DECIMAL(3,1), s VARCHAR(3), c CHAR(3) CHARSET latin1,
  d DATE, e ENUM('y', 'x')`;
const INDEXED = `CREATE TABLE t (${COLUMNS}, KEY (a, b, price), KEY (b DESC, a), KEY (price, b DESC, a DESC),
  KEY (s, a), KEY (s(2), b), KEY (c, d), KEY (d, e), KEY (e, a))`;
const PARTITIONINGS = [
  'RANGE (a) SUBPARTITION BY HASH (b) SUBPARTITIONS 3 (PARTITION p0 VALUES LESS THAN (1), PARTITION p1 VALUES LESS THAN (3), PARTITION p2 VALUES LESS THAN MAXVALUE)',
  "RANGE COLUMNS (b, s) (PARTITION p0 VALUES LESS THAN (1, 'ab'), PARTITION p1 VALUES LESS THAN (2, MAXVALUE), PARTITION p2 VALUES LESS THAN (MAXVALUE, MAXVALUE))",
  'RANGE (YEAR(d)) (PARTITION p0 VALUES LESS THAN (2020), PARTITION p1 VALUES LESS THAN MAXVALUE)',
  'LIST (a) (PARTITION p0 VALUES IN (0, NULL), PARTITION p1 VALUES IN (1, 3), PARTITION p2 VALUES IN (2, 127))',
  'LINEAR KEY (a, b) PARTITIONS 5',
];

const NUMBERS = ['-1', '0', '1', '2', '3', '1.5', '1.45', '2e0', "'2'", '127', '300', '-300'];
const TEXTS = ["''", "'a'", "'A'", "'a '", "'ab'", "'abc'", "'abcd'", "'b'", "'é'"];
const DATES = ["'2019-12-31'", "'2020-01-01'", "'2020-01-01 12:00:00'", "'2020-01-02'", '20200101'];
const OPERANDS = {
  a: NUMBERS,
  b: NUMBERS,
  price: NUMBERS,
  s: TEXTS,
  c: TEXTS,
  d: DATES,
  e: ["'x'", "'Y'", "'z'", '1'],
};
const STORED = [
  [null, '0', '1', '2', '3', '127'],
  ['0', '1', '2', '3'],
  [null, '1.0', '1.4', '1.5', '2.0'],
  [null, '', 'a', 'A', 'a ', 'ab', 'abc', 'b', 'e'],
  [null, '', 'a', 'AB', 'abc', 'b', 'é'],
  [null, '2019-12-31', '2020-01-01', '2020-01-02'],
  [null, 'x', 'y'],
];

function predicateOn(column: string, operands: readonly string[]): fc.Arbitrary<string> {
  const operand = fc.constantFrom(...operands, 'NULL');
  const not = fc.constantFrom('', 'NOT ');
  const operator = fc.constantFrom('=', '=', '<=>', '<>', '<', '<=', '>', '>=');
  const forms = [
    fc.tuple(operator, operand).map(([op, value]) => `${column} ${op} ${value}`),
    fc.tuple(operator, operand).map(([op, value]) => `${value} ${op} ${column}`),
    fc.tuple(not, operand, operand).map(([negation, low, high]) => `${column} ${negation}BETWEEN ${low} AND ${high}`),
    fc
      .tuple(not, fc.array(operand, { minLength: 2, maxLength: 4 }))
      .map(([negation, list]) => `${column} ${negation}IN (${list})`),
    not.map((negation) => `${column} IS ${negation}NULL`),
  ];
  const like = fc
    .constantFrom('a%', 'a_', 'A_c', 'ab%', 'abc%', 'a', '%b')
    .map((pattern) => `${column} LIKE '${pattern}'`);
  return operands === TEXTS ? fc.oneof(...forms, like) : fc.oneof(...forms);
}

const small = fc.integer({ min: 0, max: 3 });
const predicate = fc.oneof(
  ...Object.entries(OPERANDS).map(([column, operands]) => ({
    arbitrary: predicateOn(column, operands),
    weight: operands === NUMBERS ? 5 : 2,
  })),
  fc.constant('a = b'),
  small.map((value) => `${value} BETWEEN a AND b`),
  fc.tuple(small, small, small, small).map(([w, x, y, z]) => `(a, b) IN ((${w}, ${x}), (${y}, ${z}))`),
);

function conditionOf(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return predicate;
  const operands = fc.array(fc.oneof(predicate, conditionOf(depth - 1)), { minLength: 2, maxLength: 3 });
  return fc
    .tuple(fc.constantFrom('', '', '', 'NOT '), fc.constantFrom(' AND ', ' OR '), operands)
    .map(([not, word, list]) => `${not}(${list.join(word)})`);
}

const catalog = catalogOf(INDEXED);
const { columns } = catalog.tables.get('t')!;
const rows: Row[] = fc
  .sample(fc.tuple(...STORED.map((texts) => fc.constantFrom(...texts))), { seed: 1, numRuns: 250 })
  .map((texts) => texts.map((text, at) => (text === null ? null : parseValue(text, columns[at].type)!)));

function matchingRows({ condition }: Filter): Row[] {
  let current: Row;
  const holds = compileCondition(condition, { column: (ref) => () => current[ref.ordinal] });
  return rows.filter((row) => ((current = row), holds()));
}

/** In physical order, over the parts that `end` has. */
function compareToEnd({ extendedParts }: Index, row: Row, end: Row): number {
  for (const [at, value] of end.entries()) {
    const part = extendedParts[at];
    const order = comparatorFor(part.column.type)(cutToPart(row[part.column.ordinal], part), value);
    if (order !== 0) return Math.sign(part.descending ? -order : order);
  }
  return 0;
}

const contains = (index: Index, { start, startOpen, end, endOpen }: KeyRange, row: Row): boolean =>
  compareToEnd(index, row, start) >= Number(startOpen) && compareToEnd(index, row, end) <= -Number(endOpen);

/** Whether each index that the sets restrict has the row in exactly one range. */
function finderOf({ table }: Filter, sets: IndexSets): (row: Row) => boolean {
  const scans = sets.flatMap((set, slot) => {
    const index = table.indexes[slot];
    return set && isScannable(set) ? { index, ranges: keyRangesOf(set, index.extendedParts) } : [];
  });
  return (row) =>
    scans.every(({ index, ranges }) => ranges.filter((range) => contains(index, range, row)).length === 1);
}

test('a row that meets the condition lies in the ranges of every index, and in some branch of every merge', () => {
  let restricted = 0;
  const property = fc.property(conditionOf(3), fc.boolean(), (where, simplified) => {
    const filter = filterOf(catalog, where, simplified);
    const matching = matchingRows(filterOf(catalog, where));
    const restriction = derive(filter);
    if (restriction === 'impossible') expect(matching).toEqual([]);
    if (typeof restriction === 'string') return;
    restricted++;
    for (const branches of [[restriction.sets], ...restriction.merges]) {
      const finders = branches.map((sets) => finderOf(filter, sets));
      expect(matching.filter((row) => !finders.some((finds) => finds(row)))).toEqual([]);
    }
  });
  fc.assert(property, { seed: 45, numRuns: 3000 });
  expect(restricted).toBeGreaterThan(1000);
});

test.each(PARTITIONINGS)('pruning keeps the partition of every matching row under %s', (clause) => {
  const partitioned = catalogOf(`CREATE TABLE t (${COLUMNS}) PARTITION BY ${clause}`);
  const property = fc.property(conditionOf(2), (where) => {
    const filter = filterOf(partitioned, where);
    const kept = prunePartitions(filter.table, filter.relation, filter.condition, constants);
    expect(kept).toEqual(
      expect.arrayContaining([...new Set(matchingRows(filter).map(leafFinder(filter.table.partitioning!)))]),
    );
  });
  fc.assert(property, { seed: 45, numRuns: 500 });
});
