// Read the commonest spellings of numbers and dates straight from bytes. They answer NaN to anything else.
import { integerRange } from '../values/integer.js';
import { MAX_TIMESTAMP, MIN_TIMESTAMP, packClock } from '../values/temporal.js';
import { checkedDatetime } from '../values/temporal-parse.js';
import type { SqlType } from '../values/types.js';
import { temporalUnit } from './codecs.js';

/** Gives the value in the type's units. */
export type Scanner = (bytes: Uint8Array, from: number, to: number) => number;

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const COLON = 0x3a;
const SPACE = 0x20;
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

function digits(bytes: Uint8Array, from: number, to: number): number {
  let value = 0;
  for (let at = from; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

function pointAt(bytes: Uint8Array, from: number, to: number): number {
  let at = from;
  while (at < to && bytes[at] !== POINT) at++;
  return at;
}

/** The number times 10^`scale`, if that is whole. */
function scaled(bytes: Uint8Array, from: number, to: number, scale: number): number {
  const start = bytes[from] === MINUS ? from + 1 : from;
  const point = pointAt(bytes, start, to);
  const places = Math.max(0, to - point - 1);
  if (point <= start || places > scale || point - start + scale > EXACT_DIGITS) return NaN;
  const units =
    digits(bytes, start, point) * POWERS_OF_TEN[scale] + digits(bytes, point + 1, to) * POWERS_OF_TEN[scale - places];
  return start === from ? units : 0 - units;
}

const exactScanner =
  (scale: number, min: number, max: number): Scanner =>
  (bytes, from, to) => {
    const units = scaled(bytes, from, to, scale);
    return units >= min && units <= max ? units : NaN;
  };

const floatScanner =
  (single: boolean): Scanner =>
  (bytes, from, to) => {
    const places = Math.max(0, to - pointAt(bytes, from, to) - 1);
    // Both operands are exact, so the quotient is rounded as a full parse would round it.
    const value = scaled(bytes, from, to, places) / POWERS_OF_TEN[places];
    return single ? Math.fround(value) : value;
  };

function clock(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== SPACE || bytes[at + 3] !== COLON || bytes[at + 6] !== COLON) return NaN;
  const hour = digits(bytes, at + 1, at + 3);
  const minute = digits(bytes, at + 4, at + 6);
  const second = digits(bytes, at + 7, at + 9);
  return hour < 24 && minute < 60 && second < 60 ? packClock(hour, minute, second) : NaN;
}

function dateScanner(type: SqlType): Scanner {
  const unit = temporalUnit(type);
  const [min, max] = type.kind === 'timestamp' ? [MIN_TIMESTAMP, MAX_TIMESTAMP] : [-Infinity, Infinity];
  const takesTime = type.kind !== 'date';
  return (bytes, from, to) => {
    const time = to - from === 10 ? 0 : to - from === 19 && takesTime ? clock(bytes, from + 10) : NaN;
    const year = digits(bytes, from, from + 4);
    const month = digits(bytes, from + 5, from + 7);
    const day = digits(bytes, from + 8, from + 10);
    if (Number.isNaN(time + year + month + day) || bytes[from + 4] !== MINUS || bytes[from + 7] !== MINUS) return NaN;
    const value = checkedDatetime(year, month, day, time);
    return typeof value === 'number' && value >= min && value <= max ? value / unit : NaN;
  };
}

const NEVER: Scanner = () => NaN;

export function scannerFor(type: SqlType, quoted: boolean): Scanner {
  switch (type.kind) {
    case 'integer': {
      const { min, max } = integerRange(type);
      return exactScanner(0, Number(min), Number(max));
    }
    case 'decimal': {
      const max = 10 ** type.precision - 1;
      return exactScanner(type.scale, type.unsigned ? 0 : -max, max);
    }
    case 'float':
      return type.scale === undefined && !type.unsigned ? floatScanner(type.bytes === 4) : NEVER;
    case 'year':
      return exactScanner(0, 1901, 2155);
    case 'date':
    case 'datetime':
    case 'timestamp':
      return quoted ? dateScanner(type) : NEVER;
    default:
      return NEVER;
  }
}
