import { SqlError } from '../../support/errors.js';
import type {
  CommonTable,
  Expression,
  Limit,
  Locking,
  OrderItem,
  QueryBody,
  QueryExpression,
  Select,
  SelectItem,
  SelectOption,
  SetOperation,
  Star,
  With,
} from '../ast.js';
import { type Cursor, isName, NONE, wordMap } from '../cursor.js';
import { parseExpression, parseListItem } from './expressions.js';
import { parseHints } from './hints.js';
import { parseParameter } from './literals.js';
import { parseTableReferences } from './tables.js';
import { parseNamedWindow } from './windows.js';

const CONTINUES_QUERY = new Set([')', 'union', 'except', 'intersect', 'order', 'limit']);

/** Whether a query starts here that opens with a keyword. */
export function startsQuery(cursor: Cursor, distance = 0): boolean {
  const { key } = cursor.peek(distance);
  return (
    key === 'select' ||
    key === 'with' ||
    key === 'table' ||
    (key === 'values' && cursor.peek(distance + 1).key === 'row')
  );
}

/** Whether the `(` here holds a query and nothing else: true of `((SELECT 1) UNION …)`, false of `((SELECT 1) + 1)`. */
export function opensQuery(cursor: Cursor): boolean {
  let depth = 0;
  while (cursor.peek(depth).key === '(') depth++;
  if (depth === 0 || !startsQuery(cursor, depth)) return false;
  for (let inner = depth - 1; inner > 0; inner--) {
    const closer = cursor.distanceToCloser(inner);
    if (closer > 0 && !CONTINUES_QUERY.has(cursor.peek(closer + 1).key)) return false;
  }
  return true;
}

export const parseSubquery = (cursor: Cursor): QueryExpression => cursor.parenthesized(parseQuery);

export const parseQuery = (cursor: Cursor): QueryExpression =>
  parseQueryAfter(cursor, cursor.offset, parseWith(cursor));

/** The rest of a query whose WITH clause has been read. */
export function parseQueryAfter(cursor: Cursor, offset: number, withClause: With | undefined): QueryExpression {
  const body = parseUnions(cursor);
  const orderBy = parseOrderBy(cursor);
  const limit = parseLimit(cursor);
  skipInto(cursor);
  const locking = parseLocking(cursor);
  skipInto(cursor);
  if (body.kind === 'query' && !withClause && orderBy.length === 0 && !limit && !locking) return body;
  return { kind: 'query', offset, with: withClause, body: bare(body), orderBy, limit, locking };
}

export function parseWith(cursor: Cursor): With | undefined {
  if (!cursor.accept('with')) return undefined;
  return { recursive: cursor.accept('recursive'), tables: cursor.list(parseCommonTable) };
}

function parseCommonTable(cursor: Cursor): CommonTable {
  const { offset, name } = cursor.identifier();
  const columnNames = cursor.at('(') ? cursor.names() : undefined;
  cursor.expect('as');
  return { offset, name, columnNames, query: parseSubquery(cursor) };
}

/** Takes off parentheses that carry no clause. */
function bare(body: QueryBody): QueryBody {
  return body.kind === 'query' && !body.with && body.orderBy.length === 0 && !body.limit && !body.locking
    ? body.body
    : body;
}

/** Parentheses around a set operation decide how it groups, so there they stay. */
function asOperand(body: QueryBody): QueryBody {
  const inner = bare(body);
  return inner.kind === 'set-operation' ? body : inner;
}

function parseUnions(cursor: Cursor): QueryBody {
  const chain = cursor.startChain();
  let body = parseIntersections(cursor);
  for (let key = cursor.token.key; key === 'union' || key === 'except'; key = cursor.token.key) {
    body = parseSetOperation(cursor, key, body, parseIntersections);
    cursor.extendChain();
  }
  cursor.endChain(chain);
  return body;
}

function parseIntersections(cursor: Cursor): QueryBody {
  const first = parseQueryPrimary(cursor);
  return cursor.at('intersect') ? parseSetOperation(cursor, 'intersect', first, parseQueryPrimary) : first;
}

function parseSetOperation(
  cursor: Cursor,
  operator: SetOperation['operator'],
  first: QueryBody,
  parseOperand: (cursor: Cursor) => QueryBody,
): SetOperation {
  const operands = [asOperand(first)];
  const distinct = [];
  while (cursor.accept(operator)) {
    distinct.push(cursor.acceptOneOf(['all', 'distinct', 'distinctrow']) !== 'all');
    operands.push(asOperand(parseOperand(cursor)));
  }
  return { kind: 'set-operation', offset: first.offset, operator, operands, distinct };
}

function parseQueryPrimary(cursor: Cursor): QueryBody {
  const { offset } = cursor;
  if (cursor.accept('select')) return parseSelect(cursor, offset);
  if (cursor.at('(')) return parseSubquery(cursor);
  if (cursor.accept('values')) return { kind: 'values', offset, rows: cursor.list(parseExplicitRow) };
  if (!cursor.accept('table')) cursor.fail('SELECT');
  return {
    kind: 'select',
    offset,
    hints: NONE,
    distinct: false,
    options: NONE,
    items: [{ kind: 'star', offset }],
    from: [{ kind: 'table', ...cursor.tableName(), indexHints: NONE }],
    groupBy: NONE,
    rollup: false,
    windows: NONE,
  };
}

function parseExplicitRow(cursor: Cursor): Expression[] {
  cursor.expect('row');
  return cursor.parenthesizedList(parseValueOrDefault, true);
}

export function parseValueOrDefault(cursor: Cursor): Expression {
  if (!cursor.at('default') || cursor.peek().key === '(') return parseListItem(cursor);
  return { kind: 'default', offset: cursor.next().start };
}

const SELECT_MODIFIERS = wordMap<SelectOption | 'all' | 'distinct'>({
  all: 'all',
  distinct: 'distinct',
  distinctrow: 'distinct',
  straight_join: 'straight_join',
  high_priority: 'high_priority',
  sql_small_result: 'sql_small_result',
  sql_big_result: 'sql_big_result',
  sql_buffer_result: 'sql_buffer_result',
  sql_calc_found_rows: 'sql_calc_found_rows',
  sql_no_cache: 'sql_no_cache',
});

function parseSelect(cursor: Cursor, offset: number): Select {
  const hints = parseHints(cursor);
  const options: SelectOption[] = [];
  let quantifier: 'all' | 'distinct' | undefined;
  for (let modifier; (modifier = cursor.acceptFrom(SELECT_MODIFIERS));) {
    if (modifier !== 'all' && modifier !== 'distinct') options.push(modifier);
    else if ((quantifier ??= modifier) !== modifier)
      throw new SqlError(1221, 'A SELECT cannot be both ALL and DISTINCT', offset);
  }
  const items = parseSelectItems(cursor);
  skipInto(cursor);
  const from = cursor.accept('from') && !cursor.accept('dual') ? parseTableReferences(cursor) : NONE;
  const where = parseWhere(cursor);
  const groupBy = cursor.accept('group') ? parseByList(cursor, parseExpression) : NONE;
  const rollup = groupBy.length > 0 && cursor.acceptAll('with', 'rollup');
  const having = cursor.accept('having') ? parseExpression(cursor) : undefined;
  const windows = cursor.accept('window') ? cursor.list(parseNamedWindow) : NONE;
  const distinct = quantifier === 'distinct';
  return { kind: 'select', offset, hints, distinct, options, items, from, where, groupBy, rollup, having, windows };
}

function parseSelectItems(cursor: Cursor): SelectItem[] {
  const items: SelectItem[] = [
    cursor.at('*') ? { kind: 'star', offset: cursor.next().start } : parseSelectItem(cursor),
  ];
  // A digest prints a run of constants as `?, ...`.
  while (cursor.accept(',')) if (!cursor.accept('...')) items.push(parseSelectItem(cursor));
  return items;
}

function parseSelectItem(cursor: Cursor): SelectItem {
  const star = acceptQualifiedStar(cursor);
  if (star) return star;
  const { offset } = cursor;
  const expr = parseExpression(cursor);
  const text = cursor.textFrom(offset);
  const hasAlias = cursor.accept('as') || cursor.atName() || cursor.atKind('string');
  return { kind: 'item', offset, expr, alias: hasAlias ? cursor.nameOrString() : undefined, text };
}

function acceptQualifiedStar(cursor: Cursor): Star | undefined {
  if (!cursor.atName() || cursor.peek().key !== '.') return undefined;
  const hasDatabase = isName(cursor.peek(2)) && cursor.peek(3).key === '.';
  if (cursor.peek(hasDatabase ? 4 : 2).key !== '*') return undefined;
  const { offset } = cursor;
  const database = hasDatabase ? cursor.name() : undefined;
  cursor.accept('.');
  const table = cursor.name();
  cursor.skip(2);
  return { kind: 'star', offset, database, table };
}

export const parseWhere = (cursor: Cursor): Expression | undefined =>
  cursor.accept('where') ? parseExpression(cursor) : undefined;

export const parseOrderBy = (cursor: Cursor): readonly OrderItem[] =>
  cursor.accept('order') ? parseByList(cursor, parseOrderItem) : NONE;

function parseByList<T>(cursor: Cursor, item: (cursor: Cursor) => T): T[] {
  cursor.expect('by');
  return cursor.list(item);
}

function parseOrderItem(cursor: Cursor): OrderItem {
  return { expr: parseExpression(cursor), descending: !cursor.accept('asc') && cursor.accept('desc') };
}

function parseLimit(cursor: Cursor): Limit | undefined {
  if (!cursor.accept('limit')) return undefined;
  const first = parseRowCount(cursor);
  if (cursor.accept(','))
    return { count: cursor.at('...') ? parseParameter(cursor) : parseRowCount(cursor), skip: first };
  return { count: first, skip: cursor.accept('offset') ? parseRowCount(cursor) : undefined };
}

export function parseRowCount(cursor: Cursor): Limit['count'] {
  if (cursor.at('?')) return parseParameter(cursor);
  const { kind, value, start } = cursor.token;
  if (kind !== 'integer' || (value.length >= 20 && BigInt(value) >= 2n ** 64n)) cursor.fail('a number of rows');
  return { kind: 'number', offset: start, form: 'integer', text: cursor.next().value };
}

function parseLocking(cursor: Cursor): Locking[] | undefined {
  let clauses: Locking[] | undefined;
  while (cursor.at('for') || cursor.at('lock')) (clauses ??= []).push(parseLockingClause(cursor));
  return clauses;
}

function parseLockingClause(cursor: Cursor): Locking {
  if (cursor.next().key === 'lock') {
    cursor.expectAll('in', 'share', 'mode');
    return { strength: 'share', tables: NONE };
  }
  return {
    strength: cursor.expectOneOf(['update', 'share']),
    tables: cursor.accept('of') ? cursor.list(() => cursor.tableName()) : NONE,
    wait: cursor.acceptAll('skip', 'locked') ? 'skip locked' : cursor.acceptOneOf(['nowait']),
  };
}

const EXPORT_OPTIONS = new Set([
  'character',
  'set',
  'charset',
  'fields',
  'columns',
  'terminated',
  'optionally',
  'enclosed',
  'escaped',
  'lines',
  'starting',
  'by',
]);

/** Where the rows go has no bearing on the plan. */
function skipInto(cursor: Cursor): void {
  if (!cursor.accept('into')) return;
  cursor.warnings.push({
    code: 'ignored-clause',
    message: 'INTO is ignored: no variable is set and no file is written',
  });
  if (!cursor.acceptOneOf(['outfile', 'dumpfile'])) {
    cursor.list(() => (cursor.atKind('user-variable') ? cursor.next().value : cursor.name()));
    return;
  }
  cursor.string();
  while (EXPORT_OPTIONS.has(cursor.token.key) || cursor.atKind('string') || cursor.atName()) cursor.next();
}
