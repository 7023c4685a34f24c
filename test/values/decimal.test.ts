import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal } from '../../src/values/decimal.js';
import { canonical } from '../../src/values/integer.js';

const RUNS = { seed: 1, numRuns: 1000 };
const COMMON_SCALE = 40;

const nearSafeLimit = fc.bigInt(-100n, 100n).map((offset) => 2n ** 53n + offset);
const units = fc.oneof(fc.bigInt(-(10n ** 8n), 10n ** 8n), nearSafeLimit, fc.bigInt(-(10n ** 40n), 10n ** 40n));
const decimals = fc.tuple(units, fc.nat(20)).map(([digits, scale]) => new Decimal(canonical(digits), scale));

const exact = (value: Decimal): bigint => BigInt(value.units) * 10n ** BigInt(COMMON_SCALE - value.scale);
const parse = (text: string): Decimal => Decimal.parse(text)!;

test('arithmetic agrees with BigInt and keeps units canonical', () => {
  fc.assert(
    fc.property(decimals, decimals, (a, b) => {
      expect(exact(a.add(b))).toBe(exact(a) + exact(b));
      expect(exact(a.subtract(b))).toBe(exact(a) - exact(b));
      expect(exact(a.multiply(b)) * 10n ** BigInt(COMMON_SCALE)).toBe(exact(a) * exact(b));
      expect(a.compare(b)).toBe(Math.sign(Number(exact(a) - exact(b))));
      if (!b.isZero) expect(exact(a.remainder(b)!)).toBe(exact(a) % exact(b));
      for (const result of [a.add(b), a.subtract(b), a.multiply(b), a.round(2)]) {
        expect(result.units).toBe(canonical(BigInt(result.units)));
      }
    }),
    RUNS,
  );
});

test('text, doubles and hash keys depend only on the value', () => {
  fc.assert(
    fc.property(decimals, fc.nat(20), (value, more) => {
      expect(parse(value.toString())).toEqual(value);
      expect(value.toNumber()).toBe(Number(value.toString()));
      expect(value.round(value.scale + more).hashKey()).toBe(value.hashKey());
      expect(value.add(new Decimal(1, value.scale)).hashKey()).not.toBe(value.hashKey());
    }),
    RUNS,
  );
});

test.each([
  ['1', '3', '0.333333333'],
  ['-2.00', '3', '-0.666666666'],
  ['1.0', '3.0', '0.333333333333333333'],
  ['1.000000', '7', '0.142857142857142857'],
])('%s / %s is cut after whole groups of nine digits', (a, b, quotient) => {
  expect(parse(a).divide(parse(b))?.toString()).toBe(quotient);
});

test.each([
  ['-1.25', 1, 'half-up', '-1.3'],
  ['-1.29', 1, 'truncate', '-1.2'],
  ['-1.21', 1, 'floor', '-1.3'],
  ['-0.04', 1, 'ceiling', '0.0'],
  ['149.9', -2, 'half-up', '100'],
] as const)('%s to %i places, %s', (text, scale, rounding, rounded) => {
  expect(parse(text).round(scale, rounding).toString()).toBe(rounded);
});

test('extreme exponents saturate', () => {
  expect(parse('1e999999999999').integerDigits).toBe(81);
  expect(parse('1e-999999999999').isZero).toBe(true);
  expect(Decimal.parse('.')).toBeUndefined();
});
