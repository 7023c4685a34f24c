import { BINARY, DEFAULT_COLLATION, JSON_COLLATION, NUMERIC_COLLATION } from './collations.js';
import { MAX_PRECISION, MAX_SCALE } from './decimal.js';
import type {
  Collation,
  DecimalType,
  FloatType,
  IntegerType,
  MemberType,
  PlainType,
  SqlType,
  StringType,
  TemporalType,
  TypeClass,
} from './types.js';

export const MAX_VARCHAR_BYTES = 65_535;
export const MAX_BLOB_BYTES = 2 ** 32 - 1;
const BLOB_SIZES = [255, 65_535, 2 ** 24 - 1, MAX_BLOB_BYTES];
const INTEGER_NAMES = { 1: 'tinyint', 2: 'smallint', 3: 'mediumint', 4: 'int', 8: 'bigint' };
const INTEGER_DIGITS = { 1: 3, 2: 5, 3: 8, 4: 10, 8: 19 };

/** A computed integer of this display length, the sign included. */
export const integerType = (length: number, unsigned = false): IntegerType => ({
  kind: 'integer',
  bytes: 8,
  unsigned,
  length,
});

/** Within DECIMAL's limits. */
export function decimalType(precision: number, scale: number): DecimalType {
  const kept = Math.min(scale, MAX_SCALE);
  return { kind: 'decimal', precision: Math.max(1, kept, Math.min(precision, MAX_PRECISION)), scale: kept };
}

/** A computed string of up to `length` characters: VARCHAR while that is possible, then TEXT. */
export function stringType(
  length: number,
  collation: Collation = DEFAULT_COLLATION,
  coercibility?: number,
): StringType {
  const bytes = length * collation.maxBytes;
  if (bytes <= MAX_VARCHAR_BYTES) return { kind: 'string', storage: 'variable', length, collation, coercibility };
  const size = BLOB_SIZES.find((limit) => bytes <= limit) ?? MAX_BLOB_BYTES;
  return { kind: 'string', storage: 'blob', length: size, collation, coercibility };
}

export const temporalType = (kind: TemporalType['kind'], fractionDigits = 0): TemporalType => ({
  kind,
  fractionDigits: kind === 'date' ? 0 : Math.min(fractionDigits, 6),
});

export const BOOLEAN = integerType(1);
export const INT: IntegerType = { kind: 'integer', bytes: 4, unsigned: false, length: 11 };
export const BIGINT = integerType(21);
export const UNSIGNED_BIGINT = integerType(21, true);
export const DOUBLE: FloatType = { kind: 'float', bytes: 8 };
export const DATE = temporalType('date');
export const DATETIME = temporalType('datetime');
export const TIME = temporalType('time');
export const YEAR: PlainType = { kind: 'year' };
export const JSON_TYPE: PlainType = { kind: 'json' };
export const GEOMETRY: PlainType = { kind: 'geometry' };
export const NULL_TYPE: PlainType = { kind: 'null' };
export const ROW_TYPE: PlainType = { kind: 'row' };
export const LONGTEXT = stringType(MAX_BLOB_BYTES);
export const LONGBLOB = stringType(MAX_BLOB_BYTES, BINARY);

export function classOf(type: SqlType): TypeClass {
  switch (type.kind) {
    case 'integer':
    case 'year':
    case 'bit':
      return 'integer';
    case 'decimal':
      return 'decimal';
    case 'float':
      return 'double';
    default:
      return 'string';
  }
}

export const isNumeric = (type: SqlType): boolean => classOf(type) !== 'string';

/** DATE, DATETIME or TIMESTAMP. */
export const hasDate = (type: SqlType): boolean =>
  type.kind === 'date' || type.kind === 'datetime' || type.kind === 'timestamp';

export const isTemporal = (type: SqlType): type is TemporalType => type.kind === 'time' || hasDate(type);

export const isMemberType = (type: SqlType): type is MemberType => type.kind === 'enum' || type.kind === 'set';

/** Stored apart from the row: TEXT, BLOB, JSON and geometry. */
export const isBlobLike = (type: SqlType): boolean =>
  type.kind === 'string' ? type.storage === 'blob' : type.kind === 'json' || type.kind === 'geometry';

export const isBinaryString = (type: SqlType): boolean =>
  type.kind === 'string' ? type.collation === BINARY : type.kind === 'geometry';

export const isUnsigned = (type: SqlType): boolean =>
  'unsigned' in type ? type.unsigned === true : type.kind === 'year' || type.kind === 'bit';

/** The collation of the value when it is read as a string. */
export function collationOf(type: SqlType): Collation {
  if ('collation' in type) return type.collation;
  if (type.kind === 'json') return JSON_COLLATION;
  return type.kind === 'geometry' || type.kind === 'null' || type.kind === 'bit' ? BINARY : NUMERIC_COLLATION;
}

/** The class that the value takes in arithmetic: temporals count as exact numbers, other strings as doubles. */
export function arithmeticClassOf(type: SqlType): Exclude<TypeClass, 'string'> {
  if (isTemporal(type)) return type.fractionDigits > 0 ? 'decimal' : 'integer';
  const own = classOf(type);
  return own === 'string' ? 'double' : own;
}

/** Digits after the point; undefined where their number is not fixed, as for DOUBLE and strings. */
export function scaleOf(type: SqlType): number | undefined {
  if (type.kind === 'decimal' || type.kind === 'float') return type.scale;
  if (isTemporal(type)) return type.fractionDigits;
  return isNumeric(type) || type.kind === 'null' ? 0 : undefined;
}

/** All the digits of the value as an exact number. */
export function precisionOf(type: SqlType): number {
  switch (type.kind) {
    case 'decimal':
      return type.precision;
    case 'integer':
      if (type.bytes < 8) return INTEGER_DIGITS[type.bytes];
      return Math.max(1, Math.min(type.length - (type.unsigned ? 0 : 1), MAX_PRECISION));
    case 'bit':
      return Math.ceil(type.bits * Math.log10(2));
    case 'date':
      return 8;
    case 'time':
      return 7 + type.fractionDigits;
    case 'datetime':
    case 'timestamp':
      return 14 + type.fractionDigits;
    default:
      return Math.min(displayLength(type), MAX_PRECISION);
  }
}

const fractionLength = (digits: number): number => (digits > 0 ? digits + 1 : 0);

/** The most characters that the value's text can have. */
export function displayLength(type: SqlType): number {
  switch (type.kind) {
    case 'integer':
    case 'string':
      return type.length;
    case 'decimal':
      return type.precision + (type.scale > 0 ? 1 : 0) + (type.unsigned ? 0 : 1);
    case 'float':
      return type.precision ?? (type.bytes === 4 ? 12 : 22);
    case 'enum':
      return type.members.reduce((longest, member) => Math.max(longest, member.length), 0);
    case 'set':
      return type.members.join(',').length;
    case 'date':
      return 10;
    case 'time':
      return 10 + fractionLength(type.fractionDigits);
    case 'datetime':
    case 'timestamp':
      return 19 + fractionLength(type.fractionDigits);
    case 'bit':
      return type.bits;
    case 'year':
      return 4;
    case 'json':
    case 'geometry':
      return MAX_BLOB_BYTES;
    case 'null':
    case 'row':
      return 0;
  }
}

const decimalBytes = (digits: number): number => Math.floor(digits / 9) * 4 + Math.ceil((digits % 9) / 2);
const TEMPORAL_BYTES = { date: 3, time: 3, timestamp: 4, datetime: 5 };
const POINTER_BYTES = 8;

/** The bytes that a column takes in the server's row buffer, where a TEXT or BLOB is a length and a pointer. */
export function memoryBytes(type: SqlType): number {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return type.bytes;
    case 'decimal':
      return decimalBytes(type.precision - type.scale) + decimalBytes(type.scale);
    case 'string': {
      if (type.storage === 'blob') return blobSize(type) + 1 + POINTER_BYTES;
      const bytes = type.length * type.collation.maxBytes;
      return type.storage === 'fixed' ? bytes : bytes + (bytes > 255 ? 2 : 1);
    }
    case 'enum':
      return type.members.length > 255 ? 2 : 1;
    case 'set':
      return type.members.length > 32 ? 8 : Math.ceil(type.members.length / 8);
    case 'date':
    case 'time':
    case 'datetime':
    case 'timestamp':
      return TEMPORAL_BYTES[type.kind] + Math.ceil(type.fractionDigits / 2);
    case 'bit':
      return Math.ceil(type.bits / 8);
    case 'year':
      return 1;
    case 'json':
    case 'geometry':
      return 4 + POINTER_BYTES;
    case 'null':
    case 'row':
      return 0;
  }
}

/** 0 for TINYTEXT up to 3 for LONGTEXT. */
const blobSize = (type: StringType): number => BLOB_SIZES.filter((limit) => limit < type.length).length;

/** What a key part adds to `key_len`, without the byte for NULL. `prefix` counts characters. */
export function keyBytes(type: SqlType, prefix?: number): number {
  if (type.kind === 'geometry') return (prefix ?? 32) + 2;
  if (type.kind !== 'string') return memoryBytes(type);
  return (prefix ?? type.length) * type.collation.maxBytes + (type.storage === 'fixed' ? 0 : 2);
}

/** Whether two columns are alike enough to stand for each other once they are known to be equal. */
export function sameDefinition(a: SqlType, b: SqlType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || memoryBytes(a) !== memoryBytes(b) || collationOf(a) !== collationOf(b)) return false;
  if (a.kind === 'string' && b.kind === 'string') return a.storage === b.storage;
  if (isMemberType(a) && isMemberType(b)) {
    return (
      a.members.length === b.members.length &&
      a.members.every((member, at) => a.collation.compare(member, b.members[at]) === 0)
    );
  }
  return isUnsigned(a) === isUnsigned(b) && scaleOf(a) === scaleOf(b);
}

function stringTypeName(type: StringType): string {
  const binary = type.collation === BINARY;
  if (type.storage === 'blob') return ['tiny', '', 'medium', 'long'][blobSize(type)] + (binary ? 'blob' : 'text');
  return `${type.storage === 'variable' ? 'var' : ''}${binary ? 'binary' : 'char'}(${type.length})`;
}

/** As SHOW COLUMNS writes it: `int unsigned`, `decimal(10,2)`, `varchar(20)`. */
export function typeName(type: SqlType): string {
  const sign = isUnsigned(type) ? ' unsigned' : '';
  switch (type.kind) {
    case 'integer':
      return INTEGER_NAMES[type.bytes] + (type.zerofill ? `(${type.length})${sign} zerofill` : sign);
    case 'decimal':
      return `decimal(${type.precision},${type.scale})${sign}`;
    case 'float': {
      const digits = type.precision === undefined ? '' : `(${type.precision},${type.scale ?? 0})`;
      return (type.bytes === 4 ? 'float' : 'double') + digits + sign;
    }
    case 'string':
      return stringTypeName(type);
    case 'enum':
    case 'set':
      return `${type.kind}(${type.members.map((member) => `'${member.replaceAll("'", "''")}'`).join(',')})`;
    case 'bit':
      return `bit(${type.bits})`;
    default:
      return isTemporal(type) && type.fractionDigits > 0 ? `${type.kind}(${type.fractionDigits})` : type.kind;
  }
}
