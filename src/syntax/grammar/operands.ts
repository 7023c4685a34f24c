import type { Case, ColumnName, Expression, Match } from '../ast.js';
import type { Cursor } from '../cursor.js';
import { call, parseArithmetic, parseExpression, parseListItem, parseProduct } from './expressions.js';
import { acceptKeywordCall, parseCall } from './functions.js';
import { acceptLiteral, acceptTemporal, parseParameter, parseStringLiteral } from './literals.js';
import { opensQuery, parseSubquery } from './queries.js';

/** Whatever can stand between operators. */
export function parseOperand(cursor: Cursor): Expression {
  switch (cursor.token.kind) {
    case 'name':
      return parseNamed(cursor);
    case 'word':
      return acceptLiteral(cursor) ?? parseNamed(cursor);
    case 'symbol':
      return parseBracketed(cursor);
    case 'reserved':
      return acceptLiteral(cursor) ?? parseKeywordForm(cursor);
    case 'user-variable':
      return parseUserVariable(cursor);
    case 'system-variable':
      return parseSystemVariable(cursor);
    default:
      return acceptLiteral(cursor) ?? cursor.fail('an expression');
  }
}

export function parseColumnName(cursor: Cursor): ColumnName {
  const { offset } = cursor;
  let database: string | undefined;
  let table: string | undefined;
  let name = cursor.name();
  while (database === undefined && cursor.accept('.')) {
    database = table;
    table = name;
    name = cursor.name();
  }
  return { kind: 'column', offset, database, table, name };
}

function parseNamed(cursor: Cursor): Expression {
  if (cursor.peek().key === '(') return parseCall(cursor);
  const column = parseColumnName(cursor);
  if (!cursor.atKind('symbol')) return column;
  const { offset } = column;
  if (cursor.at('(') && column.database === undefined) {
    const args = cursor.parenthesizedList(parseListItem, true);
    return { ...call(offset, column.name.toLowerCase(), args), database: column.table };
  }
  if (!cursor.at('->') && !cursor.at('->>')) return column;
  const unquotes = cursor.next().key === '->>';
  const extracted = call(offset, 'json_extract', [
    column,
    cursor.at('?') ? parseParameter(cursor) : parseStringLiteral(cursor),
  ]);
  return unquotes ? call(offset, 'json_unquote', [extracted]) : extracted;
}

function parseBracketed(cursor: Cursor): Expression {
  const { offset } = cursor;
  if (cursor.at('?')) return parseParameter(cursor);
  if (cursor.accept('{')) return cursor.nested(parseOdbcEscape);
  if (!cursor.at('(')) cursor.fail('an expression');
  if (opensQuery(cursor)) return { kind: 'subquery', offset, query: parseSubquery(cursor) };
  const items = cursor.parenthesizedList(parseListItem);
  return items.length === 1 && items[0].kind !== 'ellipsis' ? items[0] : { kind: 'row', offset, items };
}

/** `{d '2024-01-31'}` or `{fn now()}`, after the brace. */
function parseOdbcEscape(cursor: Cursor): Expression {
  let content = acceptTemporal(cursor);
  if (!content) {
    cursor.name();
    content = parseExpression(cursor);
  }
  cursor.expect('}');
  return content;
}

function parseUserVariable(cursor: Cursor): Expression {
  const { start: offset, value: name } = cursor.next();
  if (!cursor.accept(':=')) return { kind: 'user-variable', offset, name };
  return { kind: 'assign', offset, name, value: cursor.nested(parseExpression) };
}

function parseSystemVariable(cursor: Cursor): Expression {
  const { start: offset, value } = cursor.next();
  const [, scope, name] = /^(?:(global|session|local)\.)?(.*)$/s.exec(value.toLowerCase()) ?? [];
  return {
    kind: 'system-variable',
    offset,
    name: name || cursor.name().toLowerCase(),
    scope: scope === 'global' ? scope : scope ? 'session' : undefined,
  };
}

function parseKeywordForm(cursor: Cursor): Expression {
  const { offset } = cursor;
  if (cursor.accept('case')) return cursor.nested(() => parseCase(cursor, offset));
  if (cursor.accept('exists')) return { kind: 'exists', offset, query: parseSubquery(cursor) };
  if (cursor.accept('match')) return parseMatch(cursor, offset);
  if (cursor.accept('default')) return { kind: 'default', offset, column: cursor.parenthesized(parseColumnName) };
  if (cursor.accept('values')) return { kind: 'inserted-value', offset, column: cursor.parenthesized(parseColumnName) };
  if (cursor.accept('row')) {
    cursor.expect('(');
    const first = parseListItem(cursor);
    if (first.kind !== 'ellipsis') cursor.expect(',');
    const items = first.kind === 'ellipsis' ? [first] : [first, ...cursor.list(parseListItem)];
    cursor.expect(')');
    return { kind: 'row', offset, items };
  }
  if (startsInterval(cursor)) {
    const { amount, unit } = parseInterval(cursor);
    cursor.expect('+');
    return call(offset, 'date_add', [cursor.nested(parseProduct), amount], unit);
  }
  return acceptKeywordCall(cursor) ?? cursor.fail('an expression', ', a reserved word');
}

function parseCase(cursor: Cursor, offset: number): Case {
  const operand = cursor.at('when') ? undefined : parseExpression(cursor);
  const branches = [];
  do {
    cursor.expect('when');
    const when = parseExpression(cursor);
    cursor.expect('then');
    branches.push({ when, result: parseExpression(cursor) });
  } while (cursor.at('when'));
  const otherwise = cursor.accept('else') ? parseExpression(cursor) : undefined;
  cursor.expect('end');
  return { kind: 'case', offset, operand, branches, otherwise };
}

function parseMatch(cursor: Cursor, offset: number): Match {
  const columns = cursor.at('(') ? cursor.parenthesizedList(parseColumnName) : cursor.list(parseColumnName);
  cursor.expectAll('against', '(');
  const against = parseArithmetic(cursor);
  let mode: Match['mode'] = 'boolean';
  if (!cursor.acceptAll('in', 'boolean', 'mode')) {
    cursor.acceptAll('in', 'natural', 'language', 'mode');
    mode = cursor.acceptAll('with', 'query', 'expansion') ? 'expansion' : 'natural';
  }
  cursor.expect(')');
  return { kind: 'match', offset, columns, against, mode };
}

const SIMPLE_UNITS = ['microsecond', 'second', 'minute', 'hour', 'day', 'week', 'month', 'quarter', 'year'];
const COMPOUND_UNITS = [
  'second_microsecond',
  'minute_microsecond',
  'minute_second',
  'hour_microsecond',
  'hour_second',
  'hour_minute',
  'day_microsecond',
  'day_second',
  'day_minute',
  'day_hour',
  'year_month',
];
const UNITS = new Map([
  ...[...SIMPLE_UNITS, ...COMPOUND_UNITS].map((unit) => [unit, unit] as const),
  ...SIMPLE_UNITS.map((unit) => [`sql_tsi_${unit}`, unit] as const),
]);

export const parseUnit = (cursor: Cursor): string =>
  cursor.acceptFrom(UNITS) ?? cursor.fail('a unit of time such as DAY');

export function parseSimpleUnit(cursor: Cursor): string {
  if (COMPOUND_UNITS.includes(cursor.token.key)) cursor.fail('a single unit of time such as DAY');
  return parseUnit(cursor);
}

/** True at `INTERVAL n unit`, and false at the function `INTERVAL(n, a, b)`. */
export function startsInterval(cursor: Cursor): boolean {
  if (!cursor.at('interval')) return false;
  const closer = cursor.distanceToCloser(1);
  for (let distance = 2; distance < closer; distance = Math.max(distance, cursor.distanceToCloser(distance)) + 1) {
    if (cursor.peek(distance).key === ',') return false;
  }
  return true;
}

export function parseInterval(cursor: Cursor): { amount: Expression; unit: string } {
  cursor.expect('interval');
  return { amount: cursor.nested(parseExpression), unit: parseUnit(cursor) };
}
