import { SqlError } from '../../support/errors.js';
import type {
  DerivedTable,
  Identifier,
  IndexHint,
  Join,
  JsonTable,
  JsonTableColumn,
  NamedTable,
  TableReference,
} from '../ast.js';
import { type Cursor, NONE } from '../cursor.js';
import { parseDataType } from './data-types.js';
import { parseExpression } from './expressions.js';
import { parseJsonFallbacks } from './functions.js';
import { parseText } from './literals.js';
import { opensQuery, parseSubquery } from './queries.js';

const JOIN_WORDS = new Set(['join', 'inner', 'cross', 'straight_join', 'left', 'right', 'natural']);

export const parseTableReferences = (cursor: Cursor): TableReference[] => cursor.list(parseJoins);

function parseJoins(cursor: Cursor): TableReference {
  const chain = cursor.startChain();
  let tables = parseFactor(cursor);
  while (JOIN_WORDS.has(cursor.token.key)) {
    tables = parseJoin(cursor, tables);
    cursor.extendChain();
  }
  cursor.endChain(chain);
  return tables;
}

/**
 * The right operand takes in later joins until an ON or USING ends it, so that `a JOIN b JOIN c ON p ON q` nests.
 * If none comes, this is a cross join, and it belongs below those later joins.
 */
function parseJoin(cursor: Cursor, left: TableReference): TableReference {
  const { offset } = cursor;
  const natural = cursor.accept('natural');
  const straight = !natural && cursor.accept('straight_join');
  const type = straight ? 'inner' : parseJoinType(cursor);
  const join = (right: TableReference, on?: Join['on'], using?: Join['using']): Join => ({
    kind: 'join',
    offset,
    type,
    straight,
    natural,
    left,
    right,
    on,
    using,
  });
  if (natural) return join(parseFactor(cursor));
  const right = cursor.nested(parseJoins);
  if (cursor.at('on') && cursor.peek().key !== 'duplicate') {
    cursor.next();
    return join(right, parseExpression(cursor));
  }
  if (cursor.accept('using')) return join(right, undefined, parseIdentifiers(cursor));
  if (type !== 'inner') cursor.fail('ON or USING');
  return replaceFirstFactor(right, join);
}

/** Parentheses leave no node, yet a join written in them must stay whole. */
const PARENTHESIZED = new WeakSet<TableReference>();

function replaceFirstFactor(tables: TableReference, replace: (factor: TableReference) => Join): Join {
  if (tables.kind !== 'join' || PARENTHESIZED.has(tables)) return replace(tables);
  return { ...tables, left: replaceFirstFactor(tables.left, replace) };
}

function parseJoinType(cursor: Cursor): Join['type'] {
  const side = cursor.acceptOneOf(['left', 'right']);
  if (side) cursor.accept('outer');
  else cursor.acceptOneOf(['inner', 'cross']);
  cursor.expect('join');
  return side ?? 'inner';
}

function parseFactor(cursor: Cursor): TableReference {
  if (cursor.atName()) return parseNamedTable(cursor);
  const { offset } = cursor;
  if (cursor.at('lateral') || opensQuery(cursor)) return parseDerived(cursor);
  if (cursor.accept('json_table')) return parseJsonTable(cursor, offset);
  if (cursor.acceptAll('{', 'oj')) {
    const tables = cursor.nested(parseJoins);
    cursor.expect('}');
    return tables;
  }
  if (!cursor.at('(')) cursor.fail('a table', cursor.atKind('reserved') ? ', a reserved word' : '');
  const tables = cursor.parenthesizedList(parseJoins);
  if (tables.length > 1) return { kind: 'table-list', offset, tables };
  PARENTHESIZED.add(tables[0]);
  return tables[0];
}

function parseNamedTable(cursor: Cursor): NamedTable {
  const { offset, database, name } = cursor.tableName();
  const partitions = parsePartitionNames(cursor);
  const alias = parseAlias(cursor);
  return { kind: 'table', offset, database, name, alias, partitions, indexHints: parseIndexHints(cursor) };
}

const parseIdentifiers = (cursor: Cursor): Identifier[] => cursor.parenthesizedList(() => cursor.identifier());

export const parsePartitionNames = (cursor: Cursor): Identifier[] | undefined =>
  cursor.accept('partition') ? parseIdentifiers(cursor) : undefined;

export const parseAlias = (cursor: Cursor): string | undefined =>
  cursor.accept('as') || cursor.atName() ? cursor.name() : undefined;

const parseIndexName = (cursor: Cursor): string => (cursor.accept('primary') ? 'PRIMARY' : cursor.name());

function parseIndexHints(cursor: Cursor): readonly IndexHint[] {
  let hints: IndexHint[] | undefined;
  for (
    let action = cursor.token.key;
    action === 'use' || action === 'force' || action === 'ignore';
    action = cursor.token.key
  ) {
    const offset = cursor.next().start;
    cursor.expectOneOf(['index', 'key']);
    const scope = cursor.accept('for') ? cursor.expectOneOf(['join', 'order', 'group']) : undefined;
    if (scope === 'order' || scope === 'group') cursor.expect('by');
    (hints ??= []).push({ offset, action, scope, indexes: cursor.parenthesizedList(parseIndexName, action === 'use') });
  }
  return hints ?? NONE;
}

function parseDerived(cursor: Cursor): DerivedTable {
  const { offset } = cursor;
  const lateral = cursor.accept('lateral');
  const query = parseSubquery(cursor);
  const alias = parseAlias(cursor);
  if (alias === undefined) throw new SqlError(1248, 'A derived table needs an alias', offset);
  return { kind: 'derived', offset, query, alias, columnNames: cursor.at('(') ? cursor.names() : undefined, lateral };
}

function parseJsonTable(cursor: Cursor, offset: number): JsonTable {
  cursor.expect('(');
  const document = parseExpression(cursor);
  cursor.expect(',');
  const path = parseText(cursor);
  const columns = parseJsonColumns(cursor);
  cursor.expect(')');
  const alias = parseAlias(cursor);
  if (alias === undefined) throw new SqlError(3667, 'JSON_TABLE needs an alias', offset);
  return { kind: 'json-table', offset, document, path, columns, alias };
}

function parseJsonColumns(cursor: Cursor): JsonTableColumn[] {
  cursor.expect('columns');
  return cursor.parenthesizedList(parseJsonColumn);
}

function parseJsonColumn(cursor: Cursor): JsonTableColumn {
  const { offset } = cursor;
  if (cursor.acceptAll('nested', 'path') || (cursor.peek().kind === 'string' && cursor.accept('nested'))) {
    return { kind: 'nested', offset, path: parseText(cursor), columns: parseJsonColumns(cursor) };
  }
  const name = cursor.name();
  if (cursor.acceptAll('for', 'ordinality')) return { kind: 'ordinality', offset, name };
  const type = parseDataType(cursor);
  const kind = cursor.accept('exists') ? 'exists' : 'path';
  cursor.expect('path');
  return { kind, offset, name, type, path: parseText(cursor), ...parseJsonFallbacks(cursor) };
}
