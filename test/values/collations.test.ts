import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { aggregateCollations, comparisonCollation } from '../../src/values/coercibility.js';
import { allowsPropagation, collationNamed, DEFAULT_COLLATION } from '../../src/values/collations.js';
import { likeMatcher } from '../../src/values/like.js';
import { INT, stringType } from '../../src/values/type-info.js';
import type { Collation } from '../../src/values/types.js';

const named = (name: string): Collation => collationNamed(name)!;
const RUNS = { seed: 1, numRuns: 2000 };
const words = (alphabet: string) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 4 });

test.each([
  ['utf8mb4_0900_ai_ci', ' |_|-|,|!|.|@|%|+|~|$|0|9|a=A=á|a |ae=æ|b|n=ñ|o=ø|ss=ß|z|α=Ά|σ=ς|е=ё|и|й|я'],
  ['utf8mb4_0900_as_ci', 'a=A|á=Á|à|ab|b'],
  ['utf8mb4_0900_as_cs', 'a|A|á|Á|ab|aB|Ab|b'],
  ['utf8mb4_general_ci', '0|a\t|a=A=ä=a |s=ß|ss|z|_|😀=😁'],
  ['utf8mb4_unicode_ci', '^|_|0|a=Ä=a |az|æ|b|ss=ß'],
  ['latin1_swedish_ci', 'a=á|y=ü|z|å|ä=æ|ö'],
  ['utf8mb4_sv_0900_ai_ci', 'a=á|y=ü|z|zz|å=Å|åz|ä=æ|ö=ø'],
  ['utf8mb4_spanish_ci', 'n|nz|ñ=Ñ|o'],
  ['utf8mb4_de_pb_0900_ai_ci', 'ad|ae=ä|af'],
  ['utf8mb4_bin', 'A|Z|a=a |é|\uffff|😀'],
  ['binary', 'A|a|a\0|a |\xff'],
])('%s orders its samples', (name, order) => {
  const ranked = order.split('|').flatMap((equals, rank) => equals.split('=').map((text) => ({ text, rank })));
  for (const a of ranked) {
    for (const b of ranked)
      expect([a.text, b.text, named(name).compare(a.text, b.text)]).toEqual([
        a.text,
        b.text,
        Math.sign(a.rank - b.rank),
      ]);
  }
});

describe.each([
  'utf8mb4_0900_ai_ci',
  'utf8mb4_0900_as_ci',
  'utf8mb4_0900_as_cs',
  'utf8mb4_general_ci',
  'utf8mb4_unicode_ci',
  'utf8mb4_bin',
  'latin1_swedish_ci',
])('%s', (name) => {
  const collation = named(name);

  test('comparison, sort keys and equality keys agree', () => {
    const texts = words('aAsS _1\táßÄ\u0301');
    fc.assert(
      fc.property(texts, texts, (a, b) => {
        const [left, right] = [collation.sortKey(a), collation.sortKey(b)];
        expect(collation.compare(a, b)).toBe(Number(left > right) - Number(left < right));
        expect(collation.equalityKey(a) === collation.equalityKey(b)).toBe(left === right);
      }),
      RUNS,
    );
  });

  test('LIKE agrees with a matcher that tries every split', () => {
    const naive = (text: string, pattern: string): boolean => {
      if (pattern === '') return text === '';
      if (pattern[0] === '%') return naive(text, pattern.slice(1)) || (text !== '' && naive(text.slice(1), pattern));
      return (
        text !== '' &&
        (pattern[0] === '_' || collation.compare(text[0], pattern[0]) === 0) &&
        naive(text.slice(1), pattern.slice(1))
      );
    };
    fc.assert(
      fc.property(
        words('aAá b'),
        words('aá %%_'),
        (text, pattern) => likeMatcher(pattern, collation)(text) === naive(text, pattern),
      ),
      RUNS,
    );
  });
});

test('LIKE honours its escape and survives many wildcards', () => {
  expect(['a%', 'ab'].map(likeMatcher('a!%', DEFAULT_COLLATION, '!'))).toEqual([true, false]);
  expect(likeMatcher(`${'%a'.repeat(100)}b`, DEFAULT_COLLATION)('a'.repeat(10_000))).toBe(false);
});

test.each([
  ['UTF8_General_CI', 'utf8mb3_general_ci'],
  ['utf8mb4_uca1400_ai_ci', 'utf8mb4_0900_ai_ci'],
  ['utf8mb4_unicode_nopad_ci', 'utf8mb4_unicode_ci'],
  ['latin1_0900_ai_ci', undefined],
  ['__proto__', undefined],
])('the name %s means %s', (name, meaning) => {
  expect(collationNamed(name)?.name).toBe(meaning);
});

test('only some collations let a constant stand for an equal column', () => {
  const names = [
    'utf8mb4_0900_as_cs',
    'utf8mb3_bin',
    'utf16_general_ci',
    'utf8mb4_general_ci',
    'utf8mb4_cs_0900_ai_ci',
  ];
  expect(names.map((name) => allowsPropagation(named(name)))).toEqual([true, true, true, false, false]);
});

test('the least coercible operand chooses the collation', () => {
  const column = (name: string) => stringType(1, named(name));
  const literal = stringType(1, DEFAULT_COLLATION, 4);
  expect(comparisonCollation([literal, column('latin1_bin')], '=').name).toBe('latin1_bin');
  expect(comparisonCollation([column('latin1_bin'), column('utf8mb3_general_ci')], '=').name).toBe(
    'utf8mb3_general_ci',
  );
  expect(aggregateCollations([INT, INT], 'concat').collation).toBe(DEFAULT_COLLATION);
  expect(() => comparisonCollation([column('utf8mb4_general_ci'), column('utf8mb4_unicode_ci')], '=')).toThrow(
    expect.objectContaining({ errno: 1267 }),
  );
});
