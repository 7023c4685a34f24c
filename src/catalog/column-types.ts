import { SqlError } from '../support/errors.js';
import type { DataType } from '../syntax/ast.js';
import type { CharsetOptions } from '../syntax/ddl/ast.js';
import { BINARY, binaryCollationOf, collationNamed, defaultCollationOf } from '../values/collations.js';
import { trimTrailingSpaces } from '../values/encoding.js';
import { MAX_FRACTION_DIGITS } from '../values/temporal.js';
import { isMemberType, MAX_BLOB_BYTES, MAX_VARCHAR_BYTES } from '../values/type-info.js';
import type { Collation, FloatType, IntegerType, MemberType, SqlType, StringType } from '../values/types.js';

/** Bytes, then the display length when signed and when unsigned. */
const INTEGERS = {
  tinyint: [1, 4, 3],
  smallint: [2, 6, 5],
  mediumint: [3, 9, 8],
  int: [4, 11, 10],
  bigint: [8, 20, 20],
} as const;
const BLOB_SIZES = { tiny: 255, '': 65_535, medium: 2 ** 24 - 1, long: MAX_BLOB_BYTES };
const MAX_SCALE = 30;
const SINGLE_PRECISION_BITS = 24;

/** The collation that CHARACTER SET and COLLATE clauses choose; `inherited` if there are none. */
export function resolveCollation(options: CharsetOptions, inherited: Collation, offset: number): Collation {
  const { charset, collation: name } = options;
  const byCharset = charset === undefined ? undefined : defaultCollationOf(charset);
  if (charset !== undefined && !byCharset) throw new SqlError(1115, `Unknown character set '${charset}'`, offset);
  if (name === undefined) return byCharset ?? inherited;
  // MariaDB's newer collations may leave their character set implied.
  const collation = collationNamed(name.startsWith('uca1400_') ? `${(byCharset ?? inherited).charset}_${name}` : name);
  if (!collation) throw new SqlError(1273, `Unknown collation '${name}'`, offset);
  if (byCharset && byCharset.charset !== collation.charset) {
    throw new SqlError(1253, `Collation '${name}' does not belong to character set '${charset}'`, offset);
  }
  return collation;
}

/** The type that a column's declaration stands for, in a table whose default collation is `inherited`. */
export function resolveDataType(type: DataType, inherited: Collation): SqlType {
  const { name } = type;
  switch (name) {
    case 'tinyint':
    case 'smallint':
    case 'mediumint':
    case 'int':
    case 'bigint':
      return integerColumn(type, INTEGERS[name]);
    case 'decimal':
      return { kind: name, ...digitsOf(type, type.length || 10, 65), unsigned: type.unsigned };
    case 'float':
    case 'double':
      return floatColumn(type);
    case 'bit':
      if (type.length === 0) throw new SqlError(3013, 'A BIT needs at least one bit', type.offset);
      return { kind: name, bits: atMost(type, type.length ?? 1, 64, 1439, 'number of bits') };
    case 'date':
    case 'datetime':
    case 'timestamp':
    case 'time':
      return {
        kind: name,
        fractionDigits: atMost(type, type.length ?? 0, name === 'date' ? 0 : MAX_FRACTION_DIGITS, 1426, 'precision'),
      };
    case 'year':
    case 'json':
    case 'geometry':
      return { kind: name };
    case 'enum':
    case 'set':
      return memberColumn(type, name, collationOfColumn(type, inherited));
    default:
      return stringColumn(type, /binary|blob/.test(name) ? BINARY : collationOfColumn(type, inherited));
  }
}

/** As CONVERT TO CHARACTER SET does: bytes stay bytes, and a TEXT grows to hold as many characters as before. */
export function convertedTo(type: SqlType, collation: Collation): SqlType {
  if (isMemberType(type)) return { ...type, collation };
  if (type.kind !== 'string' || type.collation === BINARY) return type;
  if (type.storage !== 'blob') return { ...type, collation };
  return blobHolding(Math.floor(type.length / type.collation.maxBytes) * collation.maxBytes, collation);
}

function atMost(type: DataType, value: number, most: number, errno: number, what: string): number {
  if (value <= most) return value;
  throw new SqlError(errno, `The ${what} of this ${type.name.toUpperCase()} can be at most ${most}`, type.offset);
}

function collationOfColumn(type: DataType, inherited: Collation): Collation {
  const collation = resolveCollation(type, inherited, type.offset);
  return type.binaryCollation ? binaryCollationOf(collation) : collation;
}

/** MySQL 8 keeps a display width only with ZEROFILL, and for TINYINT(1). */
function integerColumn(
  type: DataType,
  [bytes, signedLength, unsignedLength]: (typeof INTEGERS)[keyof typeof INTEGERS],
): IntegerType {
  const { unsigned = false, zerofill } = type;
  const width = atMost(type, type.length ?? 0, 255, 1439, 'display width');
  const keepsWidth = width > 0 && (zerofill || (bytes === 1 && width === 1 && !unsigned));
  return {
    kind: 'integer',
    bytes,
    unsigned,
    length: keepsWidth ? width : unsigned ? unsignedLength : signedLength,
    zerofill,
  };
}

function digitsOf(type: DataType, precision: number, most: number): { precision: number; scale: number } {
  const scale = atMost(type, type.scale ?? 0, MAX_SCALE, 1425, 'scale');
  return {
    precision: atMost(type, precision, most, 1426, 'precision'),
    scale: atMost(type, scale, precision, 1427, 'scale'),
  };
}

function floatColumn(type: DataType): FloatType {
  const { length = 0, unsigned } = type;
  const bytes = type.name === 'float' ? 4 : 8;
  if (type.scale !== undefined) return { kind: 'float', bytes, ...digitsOf(type, length, 255), unsigned };
  return {
    kind: 'float',
    bytes: atMost(type, length, 53, 1063, 'precision') > SINGLE_PRECISION_BITS ? 8 : bytes,
    unsigned,
  };
}

function memberColumn(type: DataType, kind: MemberType['kind'], collation: Collation): MemberType {
  const members = (type.members ?? []).map(trimTrailingSpaces);
  atMost(type, members.length, kind === 'set' ? 64 : 65_535, kind === 'set' ? 1097 : 3504, 'number of members');
  if (new Set(members).size < members.length)
    throw new SqlError(1291, `This ${kind.toUpperCase()} lists a member twice`, type.offset);
  return { kind, members, collation };
}

function stringColumn(type: DataType, collation: Collation): StringType {
  const { name, length } = type;
  if (name === 'char' || name === 'binary') {
    return { kind: 'string', storage: 'fixed', length: atMost(type, length ?? 1, 255, 1074, 'length'), collation };
  }
  if (name === 'varchar' || name === 'varbinary') {
    const most = Math.floor(MAX_VARCHAR_BYTES / collation.maxBytes);
    return { kind: 'string', storage: 'variable', length: atMost(type, length ?? 1, most, 1074, 'length'), collation };
  }
  const size = (['tiny', 'medium', 'long'] as const).find((prefix) => name.startsWith(prefix)) ?? '';
  return blobHolding(length ? length * collation.maxBytes : BLOB_SIZES[size], collation);
}

function blobHolding(bytes: number, collation: Collation): StringType {
  const length = Object.values(BLOB_SIZES).find((size) => size >= bytes) ?? MAX_BLOB_BYTES;
  return { kind: 'string', storage: 'blob', length, collation };
}
