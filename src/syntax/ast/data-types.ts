/** Synonyms are resolved: INTEGER is `int`, BOOL is `tinyint` of length 1, NCHAR is `char` in utf8mb3. */
export type DataTypeName =
  | 'tinyint'
  | 'smallint'
  | 'mediumint'
  | 'int'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'double'
  | 'bit'
  | 'date'
  | 'datetime'
  | 'timestamp'
  | 'time'
  | 'year'
  | 'char'
  | 'varchar'
  | 'tinytext'
  | 'text'
  | 'mediumtext'
  | 'longtext'
  | 'binary'
  | 'varbinary'
  | 'tinyblob'
  | 'blob'
  | 'mediumblob'
  | 'longblob'
  | 'enum'
  | 'set'
  | 'json'
  | 'geometry';

interface TypeOptions {
  readonly offset: number;
  /** The first number in parentheses: a length, a precision or a count of fraction digits. */
  readonly length?: number;
  readonly scale?: number;
  /** Lower case. */
  readonly charset?: string;
  /** The BINARY attribute, which picks the character set's `_bin` collation. */
  readonly binaryCollation?: boolean;
}

/** A column's type. */
export interface DataType extends TypeOptions {
  readonly name: DataTypeName;
  readonly unsigned?: boolean;
  readonly zerofill?: boolean;
  readonly members?: readonly string[];
  /** Lower case. */
  readonly collation?: string;
}

/** The target of CAST, CONVERT or RETURNING. */
export interface CastType extends TypeOptions {
  readonly name:
    | 'signed'
    | 'unsigned'
    | 'decimal'
    | 'float'
    | 'double'
    | 'date'
    | 'datetime'
    | 'time'
    | 'year'
    | 'char'
    | 'binary'
    | 'json'
    | 'geometry';
}
