import type { Query } from '../query/query.js';
import { quoteIdentifier, quoteIdentifierIfNeeded } from '../syntax/keywords.js';
import { restrictTo } from '../values/encoding.js';
import { formatValue } from '../values/format.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import type { Aggregate, Call, ColumnRef, Expr, Guard, Literal, Match, Subquery, Wrapper } from './expression.js';
import { definitionOf } from './functions/registry.js';

export interface PrintStyle {
  /**
   * How columns are named: `tree` t.c, `json` `db`.`t`.`c`, `trace` `t`.`c`, `bare` `c`, and `key-part` c, quoted only
   * where it must be.
   */
  readonly format: 'tree' | 'json' | 'trace' | 'bare' | 'key-part';
  /** The default database, which `tree` leaves out. Without it, `tree` leaves out every database. */
  readonly database?: string;
  /** A subquery's text, without parentheses. The default is `select #2`. */
  query?(query: Query): string;
  /** A const table's column prints as this value, quoted. Undefined for any other column. */
  constantValue?(column: ColumnRef): Value | undefined;
  /** Replaces all that precedes the column's name, the dot included. */
  qualifier?(column: ColumnRef): string | undefined;
  /** What follows OVER. */
  window?(position: number): string;
  /** Asked first about every node. A text returned here stands for the whole node. */
  override?(expr: Expr): string | undefined;
}

export const TRACE_STYLE: PrintStyle = { format: 'trace' };

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  "'": "\\'",
  '\0': '\\0',
  '\n': '\\n',
  '\r': '\\r',
  '\x1a': '\\Z',
};

// oxlint-disable-next-line no-control-regex
export const quoteString = (text: string): string => `'${text.replace(/[\\'\0\n\r\x1a]/g, (char) => ESCAPES[char])}'`;

export function printExpr(expr: Expr, style: PrintStyle): string {
  const overridden = style.override?.(expr);
  if (overridden !== undefined) return overridden;
  const { args } = expr;
  const arg = (position: number): string => printOperand(expr, position, style);
  switch (expr.kind) {
    case 'literal':
      return printLiteral(expr);
    case 'placeholder':
      return '?';
    case 'column':
      return expr.standsFor ? printExpr(expr.standsFor, style) : printColumn(expr, style);
    case 'comparison':
      return `(${arg(0)} ${expr.operator} ${arg(1)})`;
    case 'equality-set':
      return `multiple equal(${printList(args, style, ', ')})`;
    case 'and':
    case 'or':
      return `(${printList(args, style, ` ${expr.kind} `)})`;
    case 'not':
      return isAnySubquery(args[0]) ? `<not>(${arg(0)})` : `(not(${arg(0)}))`;
    case 'row':
      return `(${printList(args, style)})`;
    case 'is-null':
      return `(${arg(0)} is ${expr.negated ? 'not ' : ''}null)`;
    case 'truth-test':
      return `(${arg(0)} is ${expr.test})`;
    case 'between':
      return `(${arg(0)} ${expr.negated ? 'not ' : ''}between ${arg(1)} and ${arg(2)})`;
    case 'in-list':
      return `(${arg(0)} ${expr.negated ? 'not ' : ''}in (${args
        .slice(1)
        .map((_, at) => arg(at + 1))
        .join(',')}))`;
    case 'like':
      return `(${arg(0)} like ${arg(1)}${args.length > 2 ? ` escape ${arg(2)}` : ''})`;
    case 'call':
      return printCall(expr, style);
    case 'match':
      return printMatch(expr, style);
    case 'aggregate':
      return printAggregate(expr, style);
    case 'window':
      return `${expr.name}(${printList(args, style)}) OVER ${style.window?.(expr.window) ?? '()'}`;
    case 'subquery':
      return printSubquery(expr, style);
    case 'wrapper':
      return printWrapper(expr, style);
    case 'guard':
      return `<if>(${printSwitch(expr.when)}, ${arg(0)}, true)`;
  }
}

const COMPARING_KINDS = new Set(['comparison', 'between', 'in-list', 'like']);

const isSingleByteText = ({ kind, type }: Expr): boolean =>
  kind !== 'literal' && 'collation' in type && type.collation.maxBytes === 1 && type.collation.charset !== 'binary';

/** EXPLAIN writes a literal in the character set that it is compared in, so latin1's `é` comes out as `?`. */
function printOperand({ kind, args }: Expr, position: number, style: PrintStyle): string {
  const text = printExpr(args[position], style);
  if (args[position].kind !== 'literal' || (style.format !== 'tree' && style.format !== 'json')) return text;
  const converted = COMPARING_KINDS.has(kind) && isSingleByteText(args[position === 0 ? 1 : 0]);
  return converted ? restrictTo('ascii', text) : text;
}

function printList(list: readonly Expr[], style: PrintStyle, separator = ','): string {
  let text = '';
  for (let at = 0; at < list.length; at++) text += (at > 0 ? separator : '') + printExpr(list[at], style);
  return text;
}

const isAnySubquery = (expr: Expr): boolean => expr.kind === 'subquery' && expr.form === 'any';

const quoteName = (name: string, { format }: PrintStyle): string =>
  format === 'tree' || format === 'key-part' ? quoteIdentifierIfNeeded(name) : quoteIdentifier(name);

const quoteValue = (value: Value, type: SqlType): string =>
  value === null ? 'NULL' : quoteString(formatValue(value, type));

function printLiteral({ value, type, text, origin }: Literal): string {
  if (text !== undefined) return text;
  if (value === null) return 'NULL';
  switch (type.kind) {
    case 'integer':
    case 'year':
    case 'bit':
      return String(value);
    case 'decimal':
    case 'float':
      return formatValue(value, type);
    case 'date':
    case 'time':
    case 'datetime':
    case 'timestamp': {
      const prefix = type.kind === 'date' ? 'DATE' : type.kind === 'time' ? 'TIME' : 'TIMESTAMP';
      return (origin === 'converted' ? '' : prefix) + quoteValue(value, type);
    }
    default:
      return typeof value === 'string' ? quoteString(value) : quoteValue(value, type);
  }
}

function printColumn(column: ColumnRef, style: PrintStyle): string {
  const value = style.constantValue?.(column);
  if (value !== undefined) return quoteValue(value, column.type);
  const name = quoteName(column.relation.columns[column.ordinal].name, style);
  return (style.qualifier?.(column) ?? printQualifier(column, style)) + name;
}

function printQualifier({ relation: { alias, database } }: ColumnRef, style: PrintStyle): string {
  if (style.format === 'bare' || style.format === 'key-part' || alias === '') return '';
  const table = `${quoteName(alias, style)}.`;
  if (database === undefined || database === '' || style.format === 'trace') return table;
  if (style.format === 'tree' && (style.database ?? database) === database) return table;
  return `${quoteName(database, style)}.${table}`;
}

function printCall(call: Call, style: PrintStyle): string {
  const args = call.args.map((arg) => printExpr(arg, style));
  const name = call.stored ? quoteName(call.name, style) : call.name;
  return definitionOf(call)?.print?.(args, call) ?? `${name}(${args.join(',')})`;
}

const MATCH_MODES = { natural: '', boolean: ' in boolean mode', expansion: ' with query expansion' };

const printMatch = ({ args, mode }: Match, style: PrintStyle): string =>
  `(match ${printList(args.slice(1), style)} against (${printExpr(args[0], style)}${MATCH_MODES[mode]}))`;

function printAggregate({ name, args, distinct, order = [], separator }: Aggregate, style: PrintStyle): string {
  const count = args.length - order.length;
  let text = (distinct ? 'distinct ' : '') + printList(args.slice(0, count), style);
  if (order.length > 0) {
    const keys = order.map((direction, at) => `${printExpr(args[count + at], style)} ${direction.toUpperCase()}`);
    text += ` order by ${keys.join(',')}`;
  }
  if (name === 'group_concat') text += ` separator ${quoteString(separator ?? ',')}`;
  return `${name}(${text})`;
}

/** The leftmost block, which gives a query its number in EXPLAIN. */
const firstBlock = (query: Query): Extract<Query, { kind: 'block' }> =>
  query.kind === 'block' ? query : firstBlock(query.operands[0]);

/** What follows a subquery predicate that is negated or tested. */
export const printSubqueryTest = ({ test }: Subquery): string =>
  test === undefined ? '' : ` is ${test === 'not' ? 'false' : test}`;

function printSubquery(node: Subquery, style: PrintStyle): string {
  const block = firstBlock(node.query);
  const query = `(${style.query?.(node.query) ?? `select #${block.number}`})`;
  switch (node.form) {
    case 'scalar':
      return query;
    case 'min':
    case 'max':
      return `<${node.form}>${query}`;
    case 'exists':
      return `exists${query}${printSubqueryTest(node)}`;
    case 'in':
    case 'any': {
      const left = printExpr(node.args[0], style);
      if (block.inStrategy) return `<in_optimizer>(${left},<exists>${query}${printSubqueryTest(node)})`;
      return `${left} ${node.form === 'in' ? 'in' : `${node.operator} any`} ${query}${printSubqueryTest(node)}`;
    }
  }
}

const WRAPPER_NAMES = {
  cache: '<cache>',
  any: '<nop>',
  all: '<not>',
  'null-probe': '<ref_null_helper>',
  'not-null-test': '<is_not_null_test>',
};

function printWrapper({ role, name, position, args }: Wrapper, style: PrintStyle): string {
  if (role === 'alias' && name !== undefined) return quoteName(name, style);
  const operand = printExpr(args[0], style);
  if (role === 'alias' || role === 'outer-joined') return operand;
  return role === 'rollup' ? `rollup_group_item(${operand},${position})` : `${WRAPPER_NAMES[role]}(${operand})`;
}

function printSwitch(when: Guard['when']): string {
  if (when.kind === 'left-not-null') return 'outer_field_is_not_null';
  const tables = when.first === when.last ? when.first.alias : `${when.first.alias}..${when.last.alias}`;
  return `${when.kind === 'matched' ? 'found_match' : 'is_not_null_compl'}(${tables})`;
}
