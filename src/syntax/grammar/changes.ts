import { SqlError } from '../../support/errors.js';
import type {
  Assignment,
  Delete,
  Expression,
  Insert,
  InsertRows,
  NamedTable,
  TableName,
  Update,
  With,
} from '../ast.js';
import { type Cursor, NONE } from '../cursor.js';
import { parseHints } from './hints.js';
import { parseColumnName } from './operands.js';
import { opensQuery, parseOrderBy, parseQuery, parseRowCount, parseValueOrDefault, parseWhere } from './queries.js';
import { parseAlias, parsePartitionNames, parseTableReferences } from './tables.js';

/** INSERT and REPLACE. */
export function parseInsert(cursor: Cursor): Insert {
  const { start: offset, key } = cursor.next();
  const replace = key === 'replace';
  const hints = parseHints(cursor);
  cursor.acceptOneOf(['low_priority', 'delayed', 'high_priority']);
  const ignore = !replace && cursor.accept('ignore');
  cursor.accept('into');
  const table: NamedTable = {
    kind: 'table',
    ...cursor.tableName(),
    partitions: parsePartitionNames(cursor),
    indexHints: NONE,
  };
  const { columns, source } = cursor.accept('set') ? parseInsertAssignments(cursor) : parseInsertSource(cursor);
  const rowAlias =
    !replace && source.kind === 'rows' && cursor.accept('as')
      ? { name: cursor.name(), columnNames: cursor.at('(') ? cursor.names() : undefined }
      : undefined;
  const updates = !replace && cursor.acceptAll('on', 'duplicate', 'key', 'update');
  const onDuplicate = updates ? cursor.list(parseAssignment) : NONE;
  return { kind: 'insert', offset, replace, hints, ignore, table, columns, source, rowAlias, onDuplicate };
}

function parseInsertAssignments(cursor: Cursor): Pick<Insert, 'columns' | 'source'> {
  const { offset } = cursor;
  const assignments = cursor.list(parseAssignment);
  return {
    columns: assignments.map(({ column }) => column),
    source: { kind: 'rows', offset, rows: [assignments.map(({ value }) => value)] },
  };
}

function parseInsertSource(cursor: Cursor): Pick<Insert, 'columns' | 'source'> {
  const listed = cursor.at('(') && !opensQuery(cursor) ? cursor.parenthesizedList(parseColumnName, true) : NONE;
  const source = cursor.at('values') || cursor.at('value') ? parseRows(cursor) : parseQuery(cursor);
  return { columns: listed.length > 0 ? listed : undefined, source };
}

function parseRows(cursor: Cursor): InsertRows {
  return { kind: 'rows', offset: cursor.next().start, rows: cursor.list(parseRow) };
}

function parseRow(cursor: Cursor): Expression[] {
  cursor.accept('row');
  return cursor.parenthesizedList(parseValueOrDefault, true);
}

function parseAssignment(cursor: Cursor): Assignment {
  const column = parseColumnName(cursor);
  if (!cursor.accept(':=')) cursor.expect('=');
  return { column, value: parseValueOrDefault(cursor) };
}

export function parseUpdate(cursor: Cursor, offset: number, withClause: With | undefined): Update {
  cursor.expect('update');
  const hints = parseHints(cursor);
  cursor.accept('low_priority');
  const ignore = cursor.accept('ignore');
  const from = parseTableReferences(cursor);
  cursor.expect('set');
  const assignments = cursor.list(parseAssignment);
  const where = parseWhere(cursor);
  const tailOffset = cursor.offset;
  const { orderBy, limit } = parseOrderAndLimit(cursor);
  const joins = from.length > 1 || from[0].kind === 'join' || from[0].kind === 'table-list';
  if (joins && (orderBy.length > 0 || limit)) {
    throw new SqlError(1221, 'An UPDATE of several tables cannot have ORDER BY or LIMIT', tailOffset);
  }
  return { kind: 'update', offset, with: withClause, hints, ignore, from, assignments, where, orderBy, limit };
}

export function parseDelete(cursor: Cursor, offset: number, withClause: With | undefined): Delete {
  cursor.expect('delete');
  const hints = parseHints(cursor);
  let ignore = false;
  for (let word; (word = cursor.acceptOneOf(['low_priority', 'quick', 'ignore']));) ignore ||= word === 'ignore';
  const head = { kind: 'delete', offset, with: withClause, hints, ignore } as const;
  const fromFirst = cursor.accept('from');
  const targets = cursor.list(parseDeleteTarget);
  if (fromFirst && targets.length === 1 && !cursor.at('using')) {
    const table: NamedTable = {
      kind: 'table',
      ...targets[0],
      alias: parseAlias(cursor),
      partitions: parsePartitionNames(cursor),
      indexHints: NONE,
    };
    return { ...head, from: [table], where: parseWhere(cursor), ...parseOrderAndLimit(cursor) };
  }
  cursor.expect(fromFirst ? 'using' : 'from');
  return { ...head, targets, from: parseTableReferences(cursor), where: parseWhere(cursor), orderBy: NONE };
}

/** `t` or `database.t`, either with an optional `.*`. */
function parseDeleteTarget(cursor: Cursor): TableName {
  const target = cursor.peek(2).key === '*' ? cursor.identifier() : cursor.tableName();
  cursor.acceptAll('.', '*');
  return target;
}

function parseOrderAndLimit(cursor: Cursor): Pick<Update, 'orderBy' | 'limit'> {
  return {
    orderBy: parseOrderBy(cursor),
    limit: cursor.accept('limit') ? { count: parseRowCount(cursor) } : undefined,
  };
}
