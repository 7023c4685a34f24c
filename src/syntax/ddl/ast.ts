/** The syntax tree of schema statements. Clauses that cannot affect a plan, such as comments, leave no trace in it. */
import type { DataType, Expression, Identifier, Node, QueryExpression, TableName } from '../ast.js';

export interface CharsetOptions {
  readonly charset?: string;
  readonly collation?: string;
}

export interface TableOptions extends CharsetOptions {
  readonly engine?: string;
}

/** Keys written inside a column's definition follow it as elements of their own. */
export interface ColumnClause extends Node<'column'> {
  readonly name: string;
  readonly type: DataType;
  /** Absent when neither NULL nor NOT NULL is written. */
  readonly nullable?: boolean;
  readonly default?: Expression;
  readonly autoIncrement?: boolean;
  readonly stampsUpdates?: boolean;
  readonly invisible?: boolean;
  readonly generated?: { readonly expr: Expression; readonly stored: boolean };
  /** FIRST or AFTER, in ALTER TABLE. */
  readonly position?: 'first' | Identifier;
}

export type KeyPartClause = { readonly offset: number; readonly descending: boolean } & (
  | { readonly column: string; readonly prefix?: number; readonly expr?: undefined }
  | { readonly expr: Expression; readonly column?: undefined; readonly prefix?: undefined }
);

export interface IndexClause extends Node<'index'> {
  readonly name?: string;
  readonly type: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  readonly parts: readonly KeyPartClause[];
  readonly visible: boolean;
  readonly usingHash?: boolean;
}

export interface ForeignKeyClause extends Node<'foreign-key'> {
  readonly name?: string;
  readonly indexName?: string;
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
}

export type TableElement = ColumnClause | IndexClause | ForeignKeyClause;

export interface SchemeClause {
  readonly offset: number;
  readonly method: 'range' | 'list' | 'hash' | 'key';
  readonly linear: boolean;
  /** Absent for KEY and the COLUMNS forms. */
  readonly expr?: Expression;
  readonly columns: readonly string[];
  readonly count?: number;
}

export interface PartitionClause extends Identifier {
  /** `undefined` stands for MAXVALUE. */
  readonly lessThan?: readonly (Expression | undefined)[];
  /** Each is a `row` when there are several columns. */
  readonly values?: readonly Expression[];
  readonly subpartitions: readonly string[];
}

export interface PartitioningClause {
  readonly scheme: SchemeClause;
  readonly subscheme?: SchemeClause;
  readonly partitions: readonly PartitionClause[];
}

export type DropTarget = 'column' | 'index' | 'foreign-key' | 'constraint';

export type PartitionChange =
  | (Node<'partition-by'> & { readonly partitioning?: PartitioningClause })
  | (Node<'replace-partitions'> & { readonly dropped: readonly string[]; readonly added: readonly PartitionClause[] })
  | (Node<'resize-partitions'> & { readonly change: number });

/** With `ifPossible`, from MariaDB's IF EXISTS and IF NOT EXISTS, a change that does not apply is left out. */
export type TableChange =
  | (Node<'add'> & { readonly elements: readonly TableElement[]; readonly ifPossible: boolean })
  | (Node<'drop'> & { readonly target: DropTarget; readonly name: string; readonly ifPossible: boolean })
  | (Node<'redefine-column'> & { readonly name: string; readonly column: ColumnClause; readonly ifPossible: boolean })
  | (Node<'adjust-column'> & {
      readonly name: string;
      readonly to: Partial<Pick<ColumnClause, 'name' | 'default' | 'invisible'>>;
    })
  | (Node<'adjust-index'> & { readonly name: string; readonly to: Partial<Pick<IndexClause, 'name' | 'visible'>> })
  | (Node<'options'> & { readonly options: TableOptions; readonly convertsColumns: boolean })
  | (Node<'rename'> & { readonly to: TableName })
  | PartitionChange;

export interface CreateTable extends Node<'create-table'> {
  readonly table: TableName;
  readonly ifExists: 'fail' | 'keep' | 'replace';
  readonly like?: TableName;
  /** CREATE TABLE … AS SELECT */
  readonly fromQuery: boolean;
  readonly elements: readonly TableElement[];
  readonly options: TableOptions;
  readonly partitioning?: PartitioningClause;
}

/** CREATE INDEX and DROP INDEX are parsed as this too. */
export interface AlterTable extends Node<'alter-table'> {
  readonly table: TableName;
  readonly ifExists: boolean;
  readonly changes: readonly TableChange[];
}

/** ALTER VIEW is parsed as a replacement. */
export interface CreateView extends Node<'create-view'> {
  readonly view: TableName;
  readonly ifExists: 'fail' | 'keep' | 'replace';
  readonly algorithm: 'undefined' | 'merge' | 'temptable';
  readonly columnNames?: readonly string[];
  readonly query: QueryExpression;
}

export interface CreateFunction extends Node<'create-function'> {
  readonly name: TableName;
  readonly returns: DataType;
  readonly deterministic: boolean;
}

export interface Drop extends Node<'drop'> {
  readonly target: 'table' | 'view' | 'function';
  readonly names: readonly TableName[];
  readonly ifExists: boolean;
}

export type SchemaStatement =
  | CreateTable
  | AlterTable
  | CreateView
  | CreateFunction
  | Drop
  | (Node<'rename'> & { readonly pairs: readonly { readonly from: TableName; readonly to: TableName }[] })
  | (Node<'use' | 'drop-database'> & { readonly name: string })
  /** CREATE DATABASE and ALTER DATABASE, which may leave out the name. */
  | (Node<'database-options'> & { readonly name?: string; readonly options: CharsetOptions })
  /** Without `modes` it restores a saved value. */
  | (Node<'set-sql-mode'> & { readonly modes?: string })
  /** A trigger, a procedure or the like, which the user should hear about. */
  | (Node<'skipped'> & { readonly what: string });
