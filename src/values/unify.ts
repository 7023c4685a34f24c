import { aggregateCollations } from './coercibility.js';
import {
  classOf,
  decimalType,
  displayLength,
  DOUBLE,
  isBlobLike,
  isNumeric,
  isTemporal,
  isUnsigned,
  NULL_TYPE,
  precisionOf,
  scaleOf,
  stringType,
  temporalType,
} from './type-info.js';
import type { IntegerType, SqlType } from './types.js';

const greatest = (types: readonly SqlType[], measure: (type: SqlType) => number | undefined): number =>
  types.reduce((most, type) => Math.max(most, measure(type) ?? 0), 0);

const integerDigits = (type: SqlType): number => precisionOf(type) - (scaleOf(type) ?? 0);

function unifyDecimals(types: readonly SqlType[]): SqlType {
  const scale = greatest(types, scaleOf);
  return decimalType(greatest(types, integerDigits) + scale, scale);
}

const WIDER = { 1: 2, 2: 3, 3: 4, 4: 8, 8: 8 } as const;

function unifyIntegers(types: readonly SqlType[]): SqlType {
  const unsigned = types.every(isUnsigned);
  let bytes: IntegerType['bytes'] = 1;
  for (const type of types) {
    const own = type.kind === 'integer' ? type.bytes : type.kind === 'year' ? 2 : 8;
    const needsSign = !unsigned && isUnsigned(type);
    if (needsSign && own === 8) return unifyDecimals(types);
    const needed = needsSign ? WIDER[own] : own;
    if (needed > bytes) bytes = needed;
  }
  const length = greatest(types, (type) => displayLength(type) + (!unsigned && isUnsigned(type) ? 1 : 0));
  return { kind: 'integer', bytes, unsigned, length };
}

function unifyNumbers(types: readonly SqlType[]): SqlType {
  if (types.every((type) => type.kind === 'bit')) return { kind: 'bit', bits: greatest(types, displayLength) };
  if (types.every((type) => classOf(type) === 'integer')) return unifyIntegers(types);
  if (types.every((type) => type.kind !== 'float')) return unifyDecimals(types);
  const single = types.every((type) =>
    type.kind === 'float' ? type.bytes === 4 : type.kind === 'integer' && type.bytes < 4,
  );
  const float = single ? { ...DOUBLE, bytes: 4 as const } : DOUBLE;
  if (types.some((type) => scaleOf(type) === undefined)) return float;
  const scale = greatest(types, scaleOf);
  return { ...float, precision: greatest(types, integerDigits) + scale, scale };
}

function unifyStrings(types: readonly SqlType[], operation: string): SqlType {
  const { collation, coercibility } = aggregateCollations(types, operation);
  const length = greatest(types, displayLength);
  if (types.some(isBlobLike)) {
    const blob = stringType(length, collation, coercibility);
    return blob.storage === 'blob' ? blob : { ...blob, storage: 'blob', length: 65_535 };
  }
  const type = stringType(length, collation, coercibility);
  return types.every((each) => each.kind === 'string' && each.storage === 'fixed')
    ? { ...type, storage: 'fixed' }
    : type;
}

/** The one type that holds them all, as for the branches of a CASE or the columns of a UNION. */
export function unifyTypes(all: readonly SqlType[], operation = 'UNION'): SqlType {
  const types = all.filter((type) => type.kind !== 'null');
  if (types.length === 0) return NULL_TYPE;
  const [first] = types;
  const sameKind = types.every((type) => type.kind === first.kind);
  if (sameKind && (first.kind === 'json' || first.kind === 'geometry' || first.kind === 'year')) return first;
  if (types.every(isNumeric)) return unifyNumbers(types);
  if (isTemporal(first) && types.every(isTemporal)) {
    return temporalType(sameKind ? first.kind : 'datetime', greatest(types, scaleOf));
  }
  return unifyStrings(types, operation);
}
