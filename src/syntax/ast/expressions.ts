import type { CastType } from './data-types.js';
import type { OrderItem, QueryExpression } from './queries.js';

/** Parentheses around an expression leave no node. */
export interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly offset: number;
}

export type NullLiteral = Node<'null'>;

export interface BooleanLiteral extends Node<'boolean'> {
  readonly value: boolean;
}

/** Never signed: `-1` is a `unary` around it. An `integer` may have any number of digits. */
export interface NumberLiteral extends Node<'number'> {
  readonly form: 'integer' | 'decimal' | 'float';
  readonly text: string;
}

/** Escapes are decoded and adjacent strings joined. */
export interface StringLiteral extends Node<'string'> {
  readonly value: string;
  /** The introducer in lower case, without its underscore; `utf8mb3` for `N'…'`. */
  readonly charset?: string;
}

/** `0x41`, `X'41'`, `0b1` or `B'1'`. */
export interface BytesLiteral extends Node<'hex' | 'bits'> {
  /** One code unit per byte. */
  readonly bytes: string;
  readonly charset?: string;
}

/** `DATE '…'`, `TIME '…'` or `TIMESTAMP '…'`. The text is not checked here. */
export interface TemporalLiteral extends Node<'temporal'> {
  readonly type: 'date' | 'time' | 'datetime';
  readonly text: string;
}

export interface Parameter extends Node<'parameter'> {
  /** Counts the statement's `?` marks from 0, in text order. */
  readonly position: number;
}

/** The `...` that a digest prints for a list of constants. Only ever the last item of an IN list, a row or arguments. */
export type Ellipsis = Node<'ellipsis'>;

export interface ColumnName extends Node<'column'> {
  readonly database?: string;
  readonly table?: string;
  readonly name: string;
}

export interface UserVariable extends Node<'user-variable'> {
  readonly name: string;
}

/** `@name := value` */
export interface VariableAssignment extends Node<'assign'> {
  readonly name: string;
  readonly value: Expression;
}

export interface SystemVariable extends Node<'system-variable'> {
  readonly name: string;
  readonly scope?: 'global' | 'session';
}

/** `binary` is the prefix operator BINARY. */
export interface Unary extends Node<'unary'> {
  readonly operator: '-' | '+' | '~' | 'binary';
  readonly operand: Expression;
}

export type BinaryOperator = '+' | '-' | '*' | '/' | 'div' | '%' | '|' | '&' | '^' | '<<' | '>>' | 'xor';

/** MOD is `%`. Under PIPES_AS_CONCAT, `||` is a call of `concat`. */
export interface Binary extends Node<'binary'> {
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export type ComparisonOperator = '=' | '<=>' | '<>' | '<' | '<=' | '>' | '>=';

export interface Comparison extends Node<'comparison'> {
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A whole chain is one node; a parenthesized chain inside it stays a node of its own. */
export interface Junction extends Node<'and' | 'or'> {
  readonly operands: readonly Expression[];
}

/** NOT and `!`. */
export interface Not extends Node<'not'> {
  readonly operand: Expression;
}

/** IS UNKNOWN is `null`. */
export interface IsTest extends Node<'is'> {
  readonly operand: Expression;
  readonly test: 'null' | 'true' | 'false';
  readonly negated: boolean;
}

export interface Between extends Node<'between'> {
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
  readonly negated: boolean;
}

export interface InList extends Node<'in-list'> {
  readonly operand: Expression;
  readonly list: readonly Expression[];
  readonly negated: boolean;
}

export interface InSubquery extends Node<'in-subquery'> {
  readonly operand: Expression;
  readonly query: QueryExpression;
  readonly negated: boolean;
}

/** `operand > ALL (query)`. SOME is `any`. */
export interface Quantified extends Node<'quantified'> {
  readonly operand: Expression;
  readonly operator: ComparisonOperator;
  readonly quantifier: 'any' | 'all';
  readonly query: QueryExpression;
}

export interface Subquery extends Node<'subquery' | 'exists'> {
  readonly query: QueryExpression;
}

export interface Like extends Node<'like'> {
  readonly operand: Expression;
  readonly pattern: Expression;
  readonly escape?: Expression;
  readonly negated: boolean;
}

/** REGEXP and RLIKE. */
export interface Regexp extends Node<'regexp'> {
  readonly operand: Expression;
  readonly pattern: Expression;
  readonly negated: boolean;
}

export interface RowConstructor extends Node<'row'> {
  readonly items: readonly Expression[];
}

export interface Case extends Node<'case'> {
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
  readonly otherwise?: Expression;
}

export interface Collate extends Node<'collate'> {
  readonly operand: Expression;
  /** Lower case. */
  readonly collation: string;
}

/** CAST(x AS type) and CONVERT(x, type). */
export interface Cast extends Node<'cast'> {
  readonly operand: Expression;
  readonly type: CastType;
  /** CAST(x AS type ARRAY), valid only in a multi-valued index. */
  readonly array: boolean;
}

/**
 * A scalar function. Special syntax is brought to this one form:
 *
 * | Text                                              | `name`                    | `args`     | `modifier`                    |
 * | ------------------------------------------------- | ------------------------- | ---------- | ----------------------------- |
 * | `DATE_ADD(d, INTERVAL n u)`, `d + INTERVAL n u`   | `date_add`                | d, n       | the unit: `day`, `year_month` |
 * | `INTERVAL n u + d`, `ADDDATE`, `TIMESTAMPADD`     | `date_add`                | d, n       | the unit; `day` if none       |
 * | `DATE_SUB`, `SUBDATE`, `d - INTERVAL n u`         | `date_sub`                | d, n       | the unit; `day` if none       |
 * | `TIMESTAMPDIFF(u, a, b)`                          | `timestampdiff`           | a, b       | the unit                      |
 * | `EXTRACT(u FROM d)`                               | `extract`                 | d          | the unit                      |
 * | `TRIM([side] [r] FROM s)`                         | `trim`                    | s [, r]    | `leading`, `trailing`, `both` |
 * | `SUBSTRING(s FROM p FOR n)`                       | `substring`               | s, p [, n] |                               |
 * | `POSITION(a IN s)`                                | `locate`                  | a, s       |                               |
 * | `CONVERT(s USING c)`                              | `convert`                 | s          | the character set             |
 * | `CHAR(… USING c)`                                 | `char`                    | …          | the character set             |
 * | `GET_FORMAT(t, s)`                                | `get_format`              | s          | `date`, `time`, `datetime`    |
 * | `WEIGHT_STRING(s AS CHAR(n))`                     | `weight_string`           | a `cast`   |                               |
 * | `c->p`                                            | `json_extract`            | c, p       |                               |
 * | `c->>p`                                           | `json_unquote`            | `c->p`     |                               |
 * | `v MEMBER OF (j)`                                 | `member of`               | v, j       |                               |
 * | `a SOUNDS LIKE b`                                 | `=` of two `soundex`      |            |                               |
 * | `CURRENT_DATE`, `UTC_TIME`, … without parentheses | as written                |            |                               |
 */
export interface FunctionCall extends Node<'call'> {
  /** Lower case. Synonyms such as `substr` and `current_timestamp` are not resolved. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly modifier?: string;
  /** Set for `database.name(…)`, which can only be a stored function. */
  readonly database?: string;
}

/** An aggregate function. With `over` it is a window function. */
export interface AggregateCall extends Node<'aggregate'> {
  /** Lower case, as written. */
  readonly name: string;
  /** Empty for COUNT(*). */
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly orderBy?: readonly OrderItem[];
  readonly separator?: string;
  readonly over?: WindowSpec;
}

/** A function that exists only over a window: ROW_NUMBER, LAG, NTH_VALUE. */
export interface WindowCall extends Node<'window'> {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly over: WindowSpec;
}

export interface WindowSpec {
  readonly offset: number;
  /** The named window that it builds on. */
  readonly base?: string;
  /** `OVER w`, which is that window itself, as opposed to `OVER (w)`. */
  readonly isReference: boolean;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: WindowFrame;
}

export interface WindowFrame {
  readonly units: 'rows' | 'range';
  readonly start: FrameBound;
  /** The current row when only a start is written. */
  readonly end: FrameBound;
}

export type FrameBound =
  | { readonly kind: 'unbounded-preceding' | 'current-row' | 'unbounded-following' }
  | { readonly kind: 'preceding' | 'following'; readonly distance: Expression; readonly unit?: string };

export interface Match extends Node<'match'> {
  readonly columns: readonly ColumnName[];
  readonly against: Expression;
  readonly mode: 'natural' | 'boolean' | 'expansion';
}

/** What ON EMPTY or ON ERROR asks for. */
export type JsonFallback =
  { readonly kind: 'null' | 'error' } | { readonly kind: 'default'; readonly value: Expression };

export interface JsonValueCall extends Node<'json-value'> {
  readonly document: Expression;
  readonly path: StringLiteral;
  readonly returning?: CastType;
  readonly onEmpty?: JsonFallback;
  readonly onError?: JsonFallback;
}

/** DEFAULT(column), or the bare DEFAULT of a VALUES row or an assignment. */
export interface DefaultValue extends Node<'default'> {
  readonly column?: ColumnName;
}

/** VALUES(column), as in ON DUPLICATE KEY UPDATE. */
export interface InsertedValue extends Node<'inserted-value'> {
  readonly column: ColumnName;
}

export type Expression =
  | NullLiteral
  | BooleanLiteral
  | NumberLiteral
  | StringLiteral
  | BytesLiteral
  | TemporalLiteral
  | Parameter
  | Ellipsis
  | ColumnName
  | UserVariable
  | VariableAssignment
  | SystemVariable
  | Unary
  | Binary
  | Comparison
  | Junction
  | Not
  | IsTest
  | Between
  | InList
  | InSubquery
  | Quantified
  | Subquery
  | Like
  | Regexp
  | RowConstructor
  | Case
  | Collate
  | Cast
  | FunctionCall
  | AggregateCall
  | WindowCall
  | Match
  | JsonValueCall
  | DefaultValue
  | InsertedValue;
