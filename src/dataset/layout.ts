// A dataset as plain data. It survives structured cloning, and its arrays, being shared, are not copied by it.
import { collationNamed, BINARY } from '../values/collations.js';
import { collationOf, typeName } from '../values/type-info.js';
import type { MemberType, SqlType, StringType } from '../values/types.js';

/** One number for each row, in the narrowest array that holds them. NULL is 0, or -Infinity in a Float64Array. */
export type Codes = Uint8Array | Uint16Array | Uint32Array | Float64Array;

/** A column's type with its collation by name. */
export type PlainType =
  | Exclude<SqlType, StringType | MemberType>
  | (Omit<StringType, 'collation'> & { readonly collation: string })
  | (Omit<MemberType, 'collation'> & { readonly collation: string });

/** The texts of a column's distinct values. Code `n` stands for the bytes from `offsets[n - 1]` up to `offsets[n]`. */
export interface Dictionary {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
}

/** A dictionary column's order. Values that compare equal share a rank, and ranks count from 1. */
export interface Ranking {
  /** By row. */
  readonly ranks: Codes;
  /** By rank, the code of a value that has it. */
  readonly codes: Codes;
}

/** Without a dictionary, a row's value is `base + code` in the type's units, so codes sort as values do. */
export interface ColumnImage {
  readonly name: string;
  readonly type: PlainType;
  /** A generated column's expression. */
  readonly expression?: string;
  readonly codes: Codes;
  readonly base: number;
  readonly dictionary?: Dictionary;
  /** Present where a declared index needs it. */
  readonly ranking?: Ranking;
}

export interface IndexImage {
  /** Names the columns, prefixes and directions that it is sorted by. */
  readonly order: string;
  readonly rowIds: Uint32Array;
}

export interface TableImage {
  readonly name: string;
  readonly rowCount: number;
  /** The order that the rows themselves are in; empty without a primary key. */
  readonly order: string;
  readonly columns: readonly ColumnImage[];
  readonly indexes: readonly IndexImage[];
}

export interface DatasetImage {
  /** Tables without rows are left out. */
  readonly tables: readonly TableImage[];
}

export interface ArrayKind<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

export const sharedArray = <T>(kind: ArrayKind<T>, length: number): T =>
  new kind(new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT));

export const LARGEST_CODE = 2 ** 32 - 1;

export const sharedCodes = (length: number, largest: number): Codes =>
  sharedArray<Codes>(
    largest < 2 ** 8
      ? Uint8Array
      : largest < 2 ** 16
        ? Uint16Array
        : largest <= LARGEST_CODE
          ? Uint32Array
          : Float64Array,
    length,
  );

export const nullCodeOf = (codes: Codes): number => (codes instanceof Float64Array ? -Infinity : 0);

/** The codes at these positions, in an array of the same kind. */
export function gather(codes: Codes, positions: Uint32Array): Codes {
  const gathered = sharedArray(codes.constructor as ArrayKind<Codes>, positions.length);
  for (let at = 0; at < positions.length; at++) gathered[at] = codes[positions[at]];
  return gathered;
}

export const plainType = (type: SqlType): PlainType =>
  'collation' in type ? { ...type, collation: type.collation.name } : type;

export const revivedType = (type: PlainType): SqlType =>
  'collation' in type ? { ...type, collation: collationNamed(type.collation) ?? BINARY } : type;

/** The same for types that hold and order values alike. */
export const typeSignature = (type: SqlType): string => `${typeName(type)} ${collationOf(type).name}`;
