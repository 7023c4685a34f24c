export interface Collation {
  readonly name: string;
  readonly charset: string;
  /** The most bytes that one character takes. */
  readonly maxBytes: number;
  /** Trailing spaces are ignored when comparing. */
  readonly padSpace: boolean;
  readonly caseSensitive: boolean;
  compare(a: string, b: string): number;
  /** Equal for strings that compare equal, and ordered as they are under JavaScript's `<`. */
  sortKey(text: string): string;
  /** Equal for strings that compare equal, in no useful order. Cheaper than the sort key. */
  equalityKey(text: string): string;
}

export interface IntegerType {
  readonly kind: 'integer';
  readonly bytes: 1 | 2 | 3 | 4 | 8;
  readonly unsigned: boolean;
  /** Display length in characters, the sign included. */
  readonly length: number;
  readonly zerofill?: boolean;
}

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
  readonly unsigned?: boolean;
}

export interface FloatType {
  readonly kind: 'float';
  readonly bytes: 4 | 8;
  /** Set only for FLOAT(m,d) and DOUBLE(m,d), and for expressions over them. */
  readonly precision?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
}

/** Text and bytes. BINARY, VARBINARY and BLOB have the `binary` collation. */
export interface StringType {
  readonly kind: 'string';
  /** CHAR, VARCHAR or TEXT. */
  readonly storage: 'fixed' | 'variable' | 'blob';
  /** In characters; in bytes for `blob` storage (255, 65535, 2^24 - 1 or 2^32 - 1). */
  readonly length: number;
  readonly collation: Collation;
  /** MySQL's COERCIBILITY(), 0 to 6. Absent means 2, a column's. */
  readonly coercibility?: number;
}

export interface MemberType {
  readonly kind: 'enum' | 'set';
  readonly members: readonly string[];
  readonly collation: Collation;
}

export interface TemporalType {
  readonly kind: 'date' | 'datetime' | 'timestamp' | 'time';
  readonly fractionDigits: number;
}

export interface BitType {
  readonly kind: 'bit';
  readonly bits: number;
}

export interface PlainType {
  /** `null` is the type of a bare NULL; `row` that of `(a, b)`. */
  readonly kind: 'year' | 'json' | 'geometry' | 'null' | 'row';
}

export type SqlType =
  IntegerType | DecimalType | FloatType | StringType | MemberType | TemporalType | BitType | PlainType;

/** YEAR and BIT count as integers; temporals, ENUM, SET, JSON and NULL as strings. */
export type TypeClass = 'integer' | 'decimal' | 'double' | 'string';
