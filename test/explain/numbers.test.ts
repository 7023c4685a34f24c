import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { costText, fixed, sizeText, treeNumber } from '../../src/explain/numbers.js';

describe('fixed', () => {
  test.each([
    [1.125, 2, '1.12'],
    [1.375, 2, '1.38'],
    [0.5, 0, '0'],
    [1.5, 0, '2'],
    [102.5, 0, '102'],
    [20.25, 1, '20.2'],
    [60.75, 1, '60.8'],
    [9.9375, 3, '9.938'],
  ])('rounds the tie %d to an even digit', (value, decimals, text) => {
    expect(fixed(value, decimals)).toBe(text);
  });

  test('rounds the binary value, not its shortest decimal form', () => {
    expect(fixed(1.005, 2)).toBe('1.00');
    expect(fixed(0.025, 2)).toBe('0.03');
  });

  test('agrees with exact arithmetic on binary fractions', () => {
    const property = fc.property(fc.nat(1_000_000), fc.nat(4), (numerator, decimals) => {
      const scaled = numerator * 10 ** decimals;
      const [whole, rest] = [Math.floor(scaled / 64), scaled % 64];
      const nearest = whole + Number(rest > 32 || (rest === 32 && whole % 2 === 1));
      expect(Number(fixed(numerator / 64, decimals).replace('.', ''))).toBe(nearest);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

test.each([
  [0, '0'],
  [1e-13, '0'],
  [0.00025, '250e-6'],
  [0.001, '0.001'],
  [0.058333, '0.0583'],
  [1.7, '1.7'],
  [9.996, '10'],
  [100, '100'],
  [12345.6, '12346'],
  [999_999.4, '999999'],
  [999_999.5, '1e+6'],
  [1_234_567, '1.23e+6'],
  [88e6, '88e+6'],
  [999.6e6, '1e+9'],
  [Infinity, '180e+306'],
])('a tree prints %d as %s', (value, text) => {
  expect(treeNumber(value)).toBe(text);
});

test.each([
  [0, '0.00'],
  [6059.25, '6059.25'],
  [0.625, '0.62'],
  [1.234567890123412e17, '1.2345678901234e+17'],
])('JSON prints the cost %d as %s', (value, text) => {
  expect(costText(value)).toBe(text);
});

test.each([
  [0.4, '0'],
  [1024, '1024'],
  [1025, '1K'],
  [1_347_708, '1M'],
  [3 * 1024 ** 4 + 1, '3T'],
  [1e40, '+INF'],
])('JSON prints %d bytes as %s', (bytes, text) => {
  expect(sizeText(bytes)).toBe(text);
});
