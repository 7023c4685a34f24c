import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDatetime } from '../../src/values/temporal-parse.js';
import {
  formatDatetime,
  fromUnixMicroseconds,
  microsecondsBetween,
  packDatetime,
  ZERO_DATE,
  addDuration,
  DAY,
} from '../../src/values/temporal.js';

const instants = fc.date({ min: new Date('0001-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true });
const textOf = (date: Date): string => date.toISOString().replace('T', ' ').slice(0, -1);
const valueOf = (text: string) => parseDatetime(text)!.value;

test('text, order and distance agree with the proleptic Gregorian calendar', () => {
  fc.assert(
    fc.property(instants, instants, (a, b) => {
      const [first, second] = [valueOf(textOf(a)), valueOf(textOf(b))];
      const distance = BigInt(b.getTime() - a.getTime()) * 1000n;
      expect(formatDatetime(first, 3)).toBe(textOf(a));
      expect(first < second).toBe(a < b);
      expect(BigInt(microsecondsBetween(second, first))).toBe(distance);
      expect(addDuration(first, Number(distance / BigInt(DAY)), Number(distance % BigInt(DAY)))).toBe(second);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each(['1750-01-01 00:00:00.000001', '1999-12-31 23:59:59.999999', '2249-12-31 23:59:59.999999'])(
  '%s is a plain number, exact to the microsecond',
  (text) => {
    expect(valueOf(text)).toBeTypeOf('number');
    expect(formatDatetime(valueOf(text), 6)).toBe(text);
  },
);

test('zero parts have a place in the order', () => {
  expect(valueOf('0000-00-00')).toBe(ZERO_DATE);
  const values = ['0000-00-00', '2022-12-31', '2023-00-00', '2023-01-00', '2023-01-01'].map(valueOf);
  expect(values.slice(1).every((value, at) => values[at] < value)).toBe(true);
});

test('Unix time starts in 1970', () => {
  expect(fromUnixMicroseconds(DAY + 1)).toBe(packDatetime(1970, 1, 2, 1));
});
