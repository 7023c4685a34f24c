import type { Warning } from '../../support/warnings.js';
import type { ColumnName, Expression, Node } from './expressions.js';
import type { Hint } from './hints.js';
import type { Limit, NamedTable, OrderItem, QueryExpression, TableName, TableReference, With } from './queries.js';

export interface Assignment {
  readonly column: ColumnName;
  readonly value: Expression;
}

/** INSERT and REPLACE. The SET form is parsed as `columns` and one row. */
export interface Insert extends Node<'insert'> {
  readonly replace: boolean;
  readonly hints: readonly Hint[];
  readonly ignore: boolean;
  readonly table: NamedTable;
  readonly columns?: readonly ColumnName[];
  readonly source: InsertRows | QueryExpression;
  /** `AS alias (columns)` after the rows. */
  readonly rowAlias?: { readonly name: string; readonly columnNames?: readonly string[] };
  readonly onDuplicate: readonly Assignment[];
}

export interface InsertRows extends Node<'rows'> {
  readonly rows: readonly (readonly Expression[])[];
}

/** The clauses that UPDATE and DELETE share. */
interface RowChange {
  readonly with?: With;
  readonly hints: readonly Hint[];
  readonly ignore: boolean;
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  readonly orderBy: readonly OrderItem[];
  readonly limit?: Limit;
}

export interface Update extends Node<'update'>, RowChange {
  readonly assignments: readonly Assignment[];
}

export interface Delete extends Node<'delete'>, RowChange {
  /** The tables to delete from, in the multiple-table forms only. */
  readonly targets?: readonly TableName[];
}

export type Statement = QueryExpression | Insert | Update | Delete;

export interface ExplainPrefix {
  readonly format?: 'traditional' | 'json' | 'tree';
  readonly analyze: boolean;
}

/** What `parseStatement` returns. */
export interface ParsedStatement {
  readonly statement: Statement;
  readonly explain?: ExplainPrefix;
  /** The number of `?` marks. */
  readonly parameterCount: number;
  /** The SET_VAR hints of all its blocks, which apply before anything is resolved. */
  readonly settingHints: readonly Extract<Hint, { kind: 'set-var' }>[];
  /** Malformed hints, for the most part. */
  readonly warnings: readonly Warning[];
}
