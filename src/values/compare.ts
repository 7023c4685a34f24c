import type { Decimal } from './decimal.js';
import { compareIntegers } from './integer.js';
import type { JsonValue } from './json.js';
import { memberNumber } from './members.js';
import { collationOf } from './type-info.js';
import type { SqlType } from './types.js';
import type { Integer, Value } from './value.js';

export type Comparator = (a: Value, b: Value) => number;
/** Usable as a key of a Map or Set. */
export type HashKey = null | Integer | string;

/** For two values of which at least one is NULL. */
const nullsFirst = (a: Value, b: Value): number => (a === b ? 0 : a === null ? -1 : 1);

const compareNumbers: Comparator = (a, b) =>
  a === null || b === null ? nullsFirst(a, b) : compareIntegers(a as Integer, b as Integer);

const compareDecimals: Comparator = (a, b) =>
  a === null || b === null ? nullsFirst(a, b) : (a as Decimal).compare(b as Decimal);

const compareDocuments: Comparator = (a, b) =>
  a === null || b === null ? nullsFirst(a, b) : (a as JsonValue).compare(b as JsonValue);

/** The order of indexes and sorts: NULL first, and ENUM and SET by their members' places. */
export function comparatorFor(type: SqlType): Comparator {
  switch (type.kind) {
    case 'decimal':
      return compareDecimals;
    case 'json':
      return compareDocuments;
    case 'string':
    case 'geometry': {
      const collation = collationOf(type);
      return (a, b) => (a === null || b === null ? nullsFirst(a, b) : collation.compare(a as string, b as string));
    }
    case 'enum':
    case 'set':
      return (a, b) =>
        a === null || b === null
          ? nullsFirst(a, b)
          : compareIntegers(memberNumber(type, a as string), memberNumber(type, b as string));
    default:
      return compareNumbers;
  }
}

const ownKey = (value: Value): HashKey => value as HashKey;
const computedKey = (value: Value): HashKey => (value === null ? null : (value as Decimal | JsonValue).hashKey());

/** Two values of the type get the same key exactly when they compare equal. */
export function hashKeyFor(type: SqlType): (value: Value) => HashKey {
  if (type.kind === 'decimal' || type.kind === 'json') return computedKey;
  if (type.kind !== 'string') return ownKey;
  const { collation } = type;
  return (value) => (value === null ? null : collation.equalityKey(value as string));
}
