import { expect, test } from 'vitest';
import { countRanges } from '../../src/ranges/enumerate.js';
import { catalogOf, derive, filterOf } from './fixture.js';

const catalog = catalogOf('CREATE TABLE t (a INT, b INT, c INT, x INT, KEY abc (a, b, c), KEY kx (x))');

/** Distinct, and far from sorted. */
const scattered = (count: number): number[] => Array.from({ length: count }, (_, at) => (at * 7919) % count);

/** The ranges of `abc`, or of each branch of the merge. */
function rangeCounts(where: string, maxBytes?: number): number[] | string {
  const restriction = derive(filterOf(catalog, where), maxBytes === undefined ? {} : { maxBytes });
  if (typeof restriction === 'string') return restriction;
  const branches = restriction.merges[0] ?? [restriction.sets];
  return branches.map((sets) => countRanges(sets.find((set) => set !== undefined)!));
}

test('20,000 IN values give as many points', () => {
  expect(rangeCounts(`a IN (${scattered(20_000)})`)).toEqual([20_000]);
});

test('5,000 OR terms give ranges on one index, or a merge across two', () => {
  const terms = (term: (value: number) => string): string => scattered(5000).map(term).join(' OR ');
  expect(rangeCounts(terms((value) => `(a = ${value % 50} AND b = ${value})`))).toEqual([5000]);
  expect(rangeCounts(terms((value) => `a BETWEEN ${value} AND ${value + 1}`))).toEqual([1]);
  expect(rangeCounts(terms((value) => `${value % 2 ? 'a' : 'x'} = ${value}`))).toEqual([2500, 2500]);
});

test('5,000 ANDed inequalities leave the gaps between them', () => {
  expect(
    rangeCounts(
      scattered(5000)
        .map((value) => `a <> ${value}`)
        .join(' AND '),
    ),
  ).toEqual([5001]);
});

test('NOT IN gives ranges for at most 1,000 values', () => {
  expect(rangeCounts(`a NOT IN (${scattered(1000)})`)).toEqual([1001]);
  expect(rangeCounts(`a NOT IN (${scattered(1001)})`)).toBe('nothing');
});

test('IN lists multiply out until there are too many ranges to list', () => {
  const product = (size: number): string =>
    ['a', 'b', 'c'].map((name) => `${name} IN (${scattered(size)})`).join(' AND ');
  expect(rangeCounts(product(30))).toEqual([27_000]);
  expect(rangeCounts(product(1000))).toBe('too large');
  expect(rangeCounts(product(1000), 0)).toBe('too large');
});

test('the memory limit trips near 33,600 values in one INT index, unless it is 0', () => {
  expect(rangeCounts(`x IN (${scattered(33_000)})`)).toEqual([33_000]);
  expect(rangeCounts(`x IN (${scattered(34_000)})`)).toBe('too large');
  expect(rangeCounts(`x IN (${scattered(34_000)})`, 0)).toEqual([34_000]);
});
