import type { IntegerType } from './types.js';
import type { Integer } from './value.js';

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const BIG_MAX_SAFE = BigInt(MAX_SAFE);
const BIG_MIN_SAFE = -BIG_MAX_SAFE;

export const MIN_SIGNED = -(2n ** 63n);
export const MAX_SIGNED = 2n ** 63n - 1n;
export const MAX_UNSIGNED = 2n ** 64n - 1n;

export interface IntegerRange {
  readonly min: Integer;
  readonly max: Integer;
}

/** The one form of an integer: a number wherever that is exact. */
export const canonical = (value: bigint): Integer =>
  value >= BIG_MIN_SAFE && value <= BIG_MAX_SAFE ? Number(value) : value;

/** From a finite double without a fraction. */
export const integerFromDouble = (value: number): Integer => (Math.abs(value) <= MAX_SAFE ? value + 0 : BigInt(value));

/** From digits with an optional sign. */
export const parseInteger = (digits: string): Integer =>
  digits.length < 16 ? Number(digits) + 0 : canonical(BigInt(digits));

export function addIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (Math.abs(sum) <= MAX_SAFE) return sum;
  }
  return canonical(BigInt(a) + BigInt(b));
}

export const negateInteger = (value: Integer): Integer => (value === 0 ? 0 : -value);

export const subtractIntegers = (a: Integer, b: Integer): Integer => addIntegers(a, -b);

export function multiplyIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b;
    if (Math.abs(product) <= MAX_SAFE) return product + 0;
  }
  return canonical(BigInt(a) * BigInt(b));
}

/** Truncates toward zero. The divisor must not be zero. */
export function divideIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0;
  return canonical(BigInt(a) / BigInt(b));
}

/** Takes the dividend's sign. The divisor must not be zero. */
export function remainderOfIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return canonical(BigInt(a) % BigInt(b));
}

export const compareIntegers = (a: Integer, b: Integer): number => (a < b ? -1 : a > b ? 1 : 0);

/** The low 64 bits, read without a sign. */
export const asUnsigned = (value: Integer): Integer =>
  typeof value === 'number' && value >= 0 ? value : canonical(BigInt.asUintN(64, BigInt(value)));

/** The low 64 bits, read with a sign. */
export const asSigned = (value: Integer): Integer =>
  typeof value === 'number' ? value : canonical(BigInt.asIntN(64, value));

export function fitsBigint(value: Integer, unsigned: boolean): boolean {
  if (typeof value === 'number') return !unsigned || value >= 0;
  return unsigned ? value >= 0n && value <= MAX_UNSIGNED : value >= MIN_SIGNED && value <= MAX_SIGNED;
}

const rangesBySize = (range: (bits: bigint) => [bigint, bigint]): IntegerRange[] =>
  Array.from({ length: 9 }, (_, bytes) => {
    const [min, max] = range(BigInt(bytes * 8));
    return { min: canonical(min), max: canonical(max) };
  });
const SIGNED_RANGES = rangesBySize((bits) => [-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n]);
const UNSIGNED_RANGES = rangesBySize((bits) => [0n, (1n << bits) - 1n]);

export const integerRange = (type: IntegerType): IntegerRange =>
  (type.unsigned ? UNSIGNED_RANGES : SIGNED_RANGES)[type.bytes];

export const clampInteger = (value: Integer, min: Integer, max: Integer): Integer =>
  value < min ? min : value > max ? max : value;
