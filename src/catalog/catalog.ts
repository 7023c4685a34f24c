import type { Expr, Relation, RelationColumn } from '../expressions/expression.js';
import type { QueryExpression } from '../syntax/ast.js';
import type { Collation, SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import type { TableDefinition } from './definition.js';

export interface Column extends RelationColumn {
  readonly ordinal: number;
  /** `invisible` is left out of `*`; `hidden` backs a functional key part and has no name in SQL. */
  readonly visibility: 'visible' | 'invisible' | 'hidden';
  readonly autoIncrement: boolean;
  /** ON UPDATE CURRENT_TIMESTAMP. */
  readonly stampsUpdates?: boolean;
  /** Over the table's own `relation`, as is `generated.expr`. */
  readonly default?: Expr;
  readonly generated?: { readonly expr: Expr; readonly stored: boolean };
}

export interface KeyPart {
  readonly column: Column;
  /** Characters indexed, when that is less than the whole column. */
  readonly prefix?: number;
  readonly descending: boolean;
  /** What the part adds to EXPLAIN's `key_len`, NULL and length bytes included. */
  readonly bytes: number;
}

export interface Index {
  readonly name: string;
  /** Its position in the table's `indexes`. */
  readonly number: number;
  readonly kind: 'btree' | 'fulltext' | 'spatial';
  readonly unique: boolean;
  readonly visible: boolean;
  /** One of its hidden columns is generated as a JSON array, with an entry for each element, and has the element's type. */
  readonly multiValued: boolean;
  /** As declared. */
  readonly parts: readonly KeyPart[];
  /** `parts`, followed in a non-unique secondary index by the primary key's. */
  readonly extendedParts: readonly KeyPart[];
  /** The sum of `bytes` over `parts`. */
  readonly keyBytes: number;
}

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
}

export interface PartitionScheme {
  readonly method: 'range' | 'list' | 'hash' | 'key';
  readonly linear: boolean;
  /** The COLUMNS forms and KEY use `columns` as they are; the others apply `expr` to them. */
  readonly columns: readonly Column[];
  readonly expr?: Expr;
  readonly count: number;
}

export interface Partition {
  readonly name: string;
  /** RANGE: the exclusive upper bound. `undefined` stands for MAXVALUE. */
  readonly lessThan?: readonly (Value | undefined)[];
  /** LIST: the tuples that it holds. */
  readonly values?: readonly (readonly Value[])[];
  readonly subpartitions: readonly string[];
}

/** Rows live in leaves: leaf number = partition × subpartitions per partition + subpartition. */
export interface Partitioning {
  readonly scheme: PartitionScheme;
  readonly subscheme?: PartitionScheme;
  readonly partitions: readonly Partition[];
}

export interface Table {
  readonly name: string;
  /** The relation that the table's own expressions refer to. */
  readonly relation: Relation;
  /** Hidden columns come last. */
  readonly columns: readonly Column[];
  /** In MySQL's order, which settles ties. Invisible ones are included. */
  readonly indexes: readonly Index[];
  /** The PRIMARY KEY, or the unique index that takes its role. */
  readonly primaryKey?: Index;
  readonly foreignKeys: readonly ForeignKey[];
  readonly partitioning?: Partitioning;
  /** The bytes of a row reference: the primary key's, or 6, plus 2 if partitioned. */
  readonly referenceBytes: number;
  /** The bytes of a row in the server's memory: every column at its largest, and the NULL flags. */
  readonly recordBytes: number;
  /** What it was built from, and what ALTER TABLE edits. */
  readonly definition: TableDefinition;
}

export interface View {
  readonly name: string;
  readonly algorithm: 'undefined' | 'merge' | 'temptable';
  readonly columnNames?: readonly string[];
  readonly query: QueryExpression;
}

export interface StoredFunction {
  readonly returns: SqlType;
  readonly deterministic: boolean;
}

export interface Catalog {
  readonly database: string;
  /** The default for new tables. */
  readonly collation: Collation;
  readonly tables: ReadonlyMap<string, Table>;
  readonly views: ReadonlyMap<string, View>;
  /** Stored functions, by lower-case name. Calls to them plan, and cannot be executed. */
  readonly functions: ReadonlyMap<string, StoredFunction>;
}
