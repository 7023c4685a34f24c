// The interval of stored values for which `column operator constant` can be true.
import type { KeyPart } from '../catalog/catalog.js';
import { BINARY } from '../values/collations.js';
import { Decimal } from '../values/decimal.js';
import { sliceCharacters, trimTrailingSpaces } from '../values/encoding.js';
import { storeValue, type Fit } from '../values/store.js';
import { packDatetime } from '../values/temporal.js';
import { hasDate, isMemberType, isNumeric } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { interval, point, type Bound, type Interval } from './intervals.js';

export type BoundOperator = '=' | '<=>' | '<' | '<=' | '>' | '>=';

/** Undefined if any value may qualify. */
export type Outcome = Interval | 'impossible' | undefined;

const AFTER_NULL: Bound = { value: null, open: true };
export const IS_NULL = point({ value: null, open: false });
export const IS_NOT_NULL = interval(AFTER_NULL, undefined);

const isEquality = (operator: BoundOperator): boolean => operator === '=' || operator === '<=>';
const isUpperLimit = (operator: BoundOperator): boolean => operator === '<' || operator === '<=';

/** A column's value as the key part holds it. */
export function cutToPart(value: Value, { prefix, column: { type } }: KeyPart): Value {
  if (prefix === undefined || typeof value !== 'string' || type.kind !== 'string') return value;
  const cut = sliceCharacters(value, 0, prefix);
  return type.storage === 'fixed' && type.collation !== BINARY ? trimTrailingSpaces(cut) : cut;
}

/** Some value of the type. An upper stand-in is greater than a lower one. */
export function standIn(type: SqlType, upper: boolean, open = false): Bound {
  const rank = Number(upper);
  const bound = (value: Value): Bound => ({ value, open, unknown: true });
  if (type.kind === 'decimal') return bound(new Decimal(rank, type.scale));
  if (isMemberType(type)) return bound(type.members[0]);
  if (hasDate(type)) return bound(packDatetime(2000, 1, 1 + rank));
  return bound(type.kind === 'string' ? String(rank) : rank);
}

function halfLine(part: KeyPart, operator: BoundOperator, bound: Bound): Interval {
  if (!isUpperLimit(operator)) return interval(bound, undefined);
  return interval(part.column.nullable ? AFTER_NULL : undefined, bound);
}

/** Whether the stored value itself fails the predicate, given how it compares with the original. */
function excludesStored(operator: BoundOperator, order: number): boolean {
  if (order === 0) return operator === '<' || operator === '>';
  return isUpperLimit(operator) === order > 0;
}

function beyondRange(type: SqlType, operator: BoundOperator, fit: Fit): Outcome {
  if (isEquality(operator)) return 'impossible';
  return isNumeric(type) && isUpperLimit(operator) === (fit === 'below-range') ? 'impossible' : undefined;
}

/** `value` is not NULL, and undefined if it is unknown. */
export function comparisonInterval(
  part: KeyPart,
  operator: BoundOperator,
  value: Value | undefined,
  from: SqlType,
): Outcome {
  const { type } = part.column;
  if (isMemberType(type) && !isEquality(operator)) return undefined;
  if (value === undefined) {
    if (isEquality(operator)) return point(standIn(type, false));
    const open = part.prefix === undefined && excludesStored(operator, 0);
    return halfLine(part, operator, standIn(type, isUpperLimit(operator), open));
  }

  const { value: stored, fit } = storeValue(value, from, type);
  if (fit === 'above-range' || fit === 'below-range') return beyondRange(type, operator, fit);
  if (fit === 'unrepresentable') return isEquality(operator) ? 'impossible' : undefined;
  if (fit === 'invalid' && !isMemberType(type)) return undefined;
  const key = cutToPart(stored, part);
  if (isEquality(operator)) {
    return type.kind === 'date' && fit === 'rounded-down' ? 'impossible' : point({ value: key, open: false });
  }
  const order = storedOrder(type, fit, stored, value);
  const open = part.prefix === undefined && order !== undefined && excludesStored(operator, order);
  return halfLine(part, operator, { value: key, open });
}

/** How the stored value compares with the original; undefined if that is not known. */
function storedOrder(type: SqlType, fit: Fit, stored: Value, original: Value): number | undefined {
  if (type.kind === 'string') {
    return typeof original === 'string' ? type.collation.compare(stored as string, original) : undefined;
  }
  if (fit === 'cut') return undefined;
  if (fit !== 'exact') return fit === 'rounded-up' ? 1 : -1;
  return type.kind === 'float' && type.bytes === 4 ? Math.sign(Number(stored) - Number(String(original))) || 0 : 0;
}
