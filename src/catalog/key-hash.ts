import { BINARY } from '../values/collations.js';
import { hashKeyFor } from '../values/compare.js';
import { encodeText, fromHex, trimTrailingSpaces } from '../values/encoding.js';
import { unpackDatetime } from '../values/temporal.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Row, Value } from '../values/value.js';

/** The `latin1_swedish_ci` weights of the bytes from 0xC0, and again from 0xE0. */
const ACCENTED_WEIGHTS = fromHex('414141415C5B5C434545454549494949444E4F4F4F4F5DD7D85555555959DEDF');

/**
 * The hash by which PARTITION BY KEY places a row. It is MySQL's for integers, DATE, binary strings, `utf8mb4_bin` and
 * `latin1_swedish_ci`. For other types equal values still hash alike, but to another partition than in MySQL.
 */
export function hashKeyColumns(values: Row, types: readonly SqlType[]): bigint {
  // Only the low 32 bits are used, and no step lets higher bits reach them.
  let hash = 1;
  let step = 4;
  values.forEach((value, position) => {
    if (value === null) {
      hash ^= (hash << 1) | 1;
      return;
    }
    for (const byte of hashedBytes(value, types[position])) {
      hash ^= Math.imul((hash & 63) + step, byte.charCodeAt(0)) + (hash << 8);
      step += 3;
    }
  });
  return BigInt(hash >>> 0);
}

function hashedBytes(value: Value, type: SqlType): string {
  if (type.kind === 'integer') return swedishWeights(littleEndian(value as Integer, type.bytes));
  if (type.kind === 'date') {
    const { year, month, day } = unpackDatetime(value as Integer);
    return swedishWeights(littleEndian(512 * year + 32 * month + day, 3));
  }
  if (type.kind === 'string' && typeof value === 'string') {
    const { collation } = type;
    if (collation === BINARY) return value;
    if (collation.name === 'utf8mb4_bin') return encodeText(trimTrailingSpaces(value), collation.charset);
    if (collation.name === 'latin1_swedish_ci') return swedishWeights(encodeText(value, collation.charset));
  }
  return encodeText(String(hashKeyFor(type)(value)), 'utf8mb4');
}

function littleEndian(value: Integer, width: number): string {
  const bits = BigInt(value);
  return String.fromCharCode(
    ...Array.from({ length: width }, (_, at) => Number(BigInt.asUintN(8, bits >> BigInt(8 * at)))),
  );
}

const swedishWeights = (bytes: string): string =>
  trimTrailingSpaces(bytes).replace(/[a-z\xc0-\xf6\xf8-\xfe]/g, (byte) =>
    byte <= 'z' ? byte.toUpperCase() : ACCENTED_WEIGHTS[byte.charCodeAt(0) % 32],
  );
