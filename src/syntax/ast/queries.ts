import type { DataType } from './data-types.js';
import type { Expression, JsonFallback, Node, NumberLiteral, Parameter, WindowSpec } from './expressions.js';
import type { Hint, IndexHint } from './hints.js';

export interface Identifier {
  readonly offset: number;
  readonly name: string;
}

export interface TableName extends Identifier {
  readonly database?: string;
}

/**
 * A body with the clauses around it. Parentheses that carry no clause of their own leave no node, except around a
 * set operation that is an operand: a `query` as a body or an operand always stands for parentheses.
 */
export interface QueryExpression extends Node<'query'> {
  readonly with?: With;
  readonly body: QueryBody;
  readonly orderBy: readonly OrderItem[];
  readonly limit?: Limit;
  readonly locking?: readonly Locking[];
}

/** `TABLE t` is parsed as `SELECT * FROM t`. */
export type QueryBody = Select | Values | SetOperation | QueryExpression;

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable extends Identifier {
  readonly columnNames?: readonly string[];
  readonly query: QueryExpression;
}

/** A chain of one operator is one node; a change of operator starts a new node over it. */
export interface SetOperation extends Node<'set-operation'> {
  readonly operator: 'union' | 'intersect' | 'except';
  readonly operands: readonly QueryBody[];
  /** `distinct[i]` belongs to the operator between operands i and i + 1. */
  readonly distinct: readonly boolean[];
}

/** `VALUES ROW(…), ROW(…)` */
export interface Values extends Node<'values'> {
  readonly rows: readonly (readonly Expression[])[];
}

export type SelectOption =
  | 'straight_join'
  | 'high_priority'
  | 'sql_small_result'
  | 'sql_big_result'
  | 'sql_buffer_result'
  | 'sql_calc_found_rows'
  | 'sql_no_cache';

export interface Select extends Node<'select'> {
  readonly hints: readonly Hint[];
  readonly distinct: boolean;
  readonly options: readonly SelectOption[];
  readonly items: readonly SelectItem[];
  /** The comma-separated items. Empty without FROM, and for FROM DUAL. */
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  readonly groupBy: readonly Expression[];
  readonly rollup: boolean;
  readonly having?: Expression;
  readonly windows: readonly NamedWindow[];
}

export interface NamedWindow extends Identifier {
  readonly spec: WindowSpec;
}

export interface Star extends Node<'star'> {
  readonly database?: string;
  readonly table?: string;
}

export interface SelectExpression extends Node<'item'> {
  readonly expr: Expression;
  readonly alias?: string;
  /** The expression as written, which names the column when there is no alias. */
  readonly text: string;
}

export type SelectItem = Star | SelectExpression;

export interface OrderItem {
  readonly expr: Expression;
  readonly descending: boolean;
}

export interface Limit {
  readonly count: NumberLiteral | Parameter;
  /** OFFSET. */
  readonly skip?: NumberLiteral | Parameter;
}

/** LOCK IN SHARE MODE is `share`. */
export interface Locking {
  readonly strength: 'update' | 'share';
  readonly tables: readonly TableName[];
  readonly wait?: 'nowait' | 'skip locked';
}

/** A table, a view or a common table expression. */
export interface NamedTable extends Node<'table'> {
  readonly database?: string;
  readonly name: string;
  readonly alias?: string;
  readonly partitions?: readonly Identifier[];
  readonly indexHints: readonly IndexHint[];
}

export interface DerivedTable extends Node<'derived'> {
  readonly query: QueryExpression;
  readonly alias: string;
  readonly columnNames?: readonly string[];
  readonly lateral: boolean;
}

export interface JsonTable extends Node<'json-table'> {
  readonly document: Expression;
  readonly path: string;
  readonly columns: readonly JsonTableColumn[];
  readonly alias: string;
}

export type JsonTableColumn =
  | (Node<'ordinality'> & { readonly name: string })
  | (Node<'path' | 'exists'> & {
      readonly name: string;
      readonly type: DataType;
      readonly path: string;
      readonly onEmpty?: JsonFallback;
      readonly onError?: JsonFallback;
    })
  | (Node<'nested'> & { readonly path: string; readonly columns: readonly JsonTableColumn[] });

/** CROSS JOIN is `inner`. */
export interface Join extends Node<'join'> {
  readonly type: 'inner' | 'left' | 'right';
  /** Written as STRAIGHT_JOIN. */
  readonly straight: boolean;
  readonly natural: boolean;
  readonly left: TableReference;
  readonly right: TableReference;
  readonly on?: Expression;
  readonly using?: readonly Identifier[];
}

/** `(a, b)`. Parentheses around a single table or join leave no node. */
export interface TableList extends Node<'table-list'> {
  readonly tables: readonly TableReference[];
}

export type TableReference = NamedTable | DerivedTable | JsonTable | Join | TableList;
