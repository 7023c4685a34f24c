import { type Cursor, NONE } from '../cursor.js';
import { parseDataType } from '../grammar/data-types.js';
import { opensQuery, parseQuery, startsQuery } from '../grammar/queries.js';
import { failUnknownStatement, STATEMENT_WORDS } from '../statement-words.js';
import { parseAlterTable } from './alter-table.js';
import type { AlterTable, CreateTable, CreateView, SchemaStatement } from './ast.js';
import { acceptIfExists, acceptIfNotExists, parseElement, parseIndexBody, parseIndexOptions } from './elements.js';
import { parseOptions } from './options.js';
import { parsePartitioning } from './partitions.js';

/** What else can be created, altered or dropped. */
const OTHER_OBJECTS = [
  'trigger',
  'procedure',
  'event',
  'function',
  'user',
  'role',
  'sequence',
  'package',
  'tablespace',
  'undo',
  'logfile',
  'server',
  'resource',
  'spatial',
  'instance',
  'prepare',
];

/** Gives nothing for a statement that leaves the schema as it is. */
export function parseSchemaStatement(cursor: Cursor): SchemaStatement | undefined {
  const { offset } = cursor;
  if (cursor.accept('create')) return parseCreate(cursor, offset);
  if (cursor.accept('alter')) return parseAlter(cursor, offset);
  if (cursor.accept('drop')) return parseDrop(cursor, offset);
  if (cursor.accept('use')) return { kind: 'use', offset, name: cursor.name() };
  if (cursor.accept('set')) return parseSet(cursor, offset);
  if (cursor.acceptAll('rename', 'table') || cursor.acceptAll('rename', 'tables')) {
    return { kind: 'rename', offset, pairs: cursor.list(parseRenamePair) };
  }
  const { key } = cursor.token;
  if (!STATEMENT_WORDS.has(key)) failUnknownStatement(cursor);
  cursor.skipRest();
  // Migrations hide conditional DDL behind these two.
  return key === 'call' || key === 'execute'
    ? { kind: 'skipped', offset, what: `${key.toUpperCase()} statement` }
    : undefined;
}

function parseCreate(cursor: Cursor, offset: number): SchemaStatement {
  const replaces = cursor.acceptAll('or', 'replace');
  const algorithm = parseViewPrefix(cursor);
  if (cursor.accept('view')) return parseView(cursor, offset, parseIfExists(cursor, replaces), algorithm);
  cursor.acceptOneOf(['temporary', 'aggregate']);
  if (cursor.accept('table')) return parseCreateTable(cursor, offset, parseIfExists(cursor, replaces));
  if (cursor.at('index') || cursor.peek().key === 'index') return parseCreateIndex(cursor, offset, replaces);
  if (cursor.accept('function')) return parseCreateFunction(cursor, offset);
  if (cursor.acceptOneOf(['database', 'schema'])) {
    acceptIfNotExists(cursor);
    return { kind: 'database-options', offset, name: cursor.name(), options: parseOptions(cursor) };
  }
  const object = parseOtherObject(cursor);
  acceptIfNotExists(cursor);
  const what = cursor.atName() ? `${object} '${cursor.tableName().name}'` : object;
  cursor.skipRest();
  return { kind: 'skipped', offset, what };
}

const parseOtherObject = (cursor: Cursor): string =>
  cursor.acceptOneOf(OTHER_OBJECTS) ?? cursor.fail('TABLE, INDEX, VIEW or another kind of object');

const parseIfExists = (cursor: Cursor, replaces: boolean): CreateTable['ifExists'] =>
  acceptIfNotExists(cursor) ? 'keep' : replaces ? 'replace' : 'fail';

/** ALGORITHM, DEFINER and SQL SECURITY. Routines take a DEFINER in the same place. */
function parseViewPrefix(cursor: Cursor): CreateView['algorithm'] {
  const algorithm = cursor.acceptAll('algorithm', '=')
    ? cursor.expectOneOf(['undefined', 'merge', 'temptable'])
    : 'undefined';
  if (cursor.acceptAll('definer', '=')) {
    if (cursor.accept('current_user')) cursor.acceptAll('(', ')');
    else cursor.nameOrString();
    if (cursor.atKind('user-variable')) cursor.next();
  }
  if (cursor.acceptAll('sql', 'security')) cursor.expectOneOf(['definer', 'invoker']);
  return algorithm;
}

function parseView(
  cursor: Cursor,
  offset: number,
  ifExists: CreateView['ifExists'],
  algorithm: CreateView['algorithm'],
): CreateView {
  const view = cursor.tableName();
  const columnNames = cursor.at('(') ? cursor.names() : undefined;
  cursor.expect('as');
  const query = parseQuery(cursor);
  if (cursor.parameterCount > 0) cursor.fail('a view without ? marks');
  if (cursor.accept('with')) {
    cursor.acceptOneOf(['cascaded', 'local']);
    cursor.expectAll('check', 'option');
  }
  return { kind: 'create-view', offset, view, ifExists, algorithm, columnNames, query };
}

function parseCreateTable(cursor: Cursor, offset: number, ifExists: CreateTable['ifExists']): CreateTable {
  const head = { kind: 'create-table', offset, table: cursor.tableName(), ifExists } as const;
  const likeInParentheses = cursor.acceptAll('(', 'like');
  if (likeInParentheses || cursor.accept('like')) {
    const like = cursor.tableName();
    if (likeInParentheses) cursor.expect(')');
    return { ...head, like, fromQuery: false, elements: NONE, options: {} };
  }
  const elements = cursor.at('(') && !opensQuery(cursor) ? cursor.parenthesizedList(parseElement).flat() : NONE;
  const options = parseOptions(cursor, true);
  const partitioning = parsePartitioning(cursor);
  cursor.acceptOneOf(['ignore', 'replace']);
  const fromQuery = cursor.accept('as') || startsQuery(cursor) || opensQuery(cursor);
  if (fromQuery) parseQuery(cursor);
  return { ...head, fromQuery, elements, options, partitioning };
}

function parseCreateIndex(cursor: Cursor, offset: number, replaces: boolean): AlterTable {
  const type = cursor.acceptOneOf(['unique', 'fulltext', 'spatial']) ?? 'plain';
  cursor.expect('index');
  const ifPossible = acceptIfNotExists(cursor);
  const identifier = cursor.identifier();
  parseIndexOptions(cursor);
  cursor.expect('on');
  const table = cursor.tableName();
  const add = { kind: 'add', offset, elements: [parseIndexBody(cursor, { ...identifier, type })], ifPossible } as const;
  parseOptions(cursor);
  const drop = { kind: 'drop', ...identifier, target: 'index', ifPossible: true } as const;
  return { kind: 'alter-table', offset, table, ifExists: false, changes: replaces ? [drop, add] : [add] };
}

const CHARACTERISTICS = new Set([
  'comment',
  'language',
  'sql',
  'not',
  'deterministic',
  'contains',
  'no',
  'reads',
  'modifies',
  'data',
  'security',
  'definer',
  'invoker',
]);

function parseCreateFunction(cursor: Cursor, offset: number): SchemaStatement {
  acceptIfNotExists(cursor);
  const name = cursor.tableName();
  if (!cursor.at('(')) {
    cursor.skipRest();
    return { kind: 'skipped', offset, what: `loadable function '${name.name}'` };
  }
  cursor.skipItem();
  cursor.expect('returns');
  const returns = parseDataType(cursor);
  let deterministic = false;
  while (CHARACTERISTICS.has(cursor.token.key) || cursor.atKind('string')) {
    if (!cursor.acceptAll('not', 'deterministic') && cursor.next().key === 'deterministic') deterministic = true;
  }
  cursor.skipRest();
  return { kind: 'create-function', offset, name, returns, deterministic };
}

function parseAlter(cursor: Cursor, offset: number): SchemaStatement | undefined {
  const algorithm = parseViewPrefix(cursor);
  if (cursor.accept('view')) return parseView(cursor, offset, 'replace', algorithm);
  cursor.accept('online');
  cursor.accept('ignore');
  if (cursor.accept('table')) return parseAlterTable(cursor, offset);
  if (cursor.acceptOneOf(['database', 'schema'])) {
    const name = cursor.atName() && !cursor.at('charset') ? cursor.name() : undefined;
    return { kind: 'database-options', offset, name, options: parseOptions(cursor) };
  }
  parseOtherObject(cursor);
  cursor.skipRest();
  return undefined;
}

function parseDrop(cursor: Cursor, offset: number): SchemaStatement | undefined {
  cursor.accept('temporary');
  const target = cursor.acceptOneOf(['table', 'tables', 'view', 'function', 'index', 'database', 'schema']);
  if (!target) {
    parseOtherObject(cursor);
    cursor.skipRest();
    return undefined;
  }
  const ifExists = acceptIfExists(cursor);
  if (target === 'database' || target === 'schema') return { kind: 'drop-database', offset, name: cursor.name() };
  if (target === 'index') return parseDropIndex(cursor, offset, ifExists);
  const names = cursor.list(() => cursor.tableName());
  cursor.acceptOneOf(['restrict', 'cascade']);
  return { kind: 'drop', offset, target: target === 'tables' ? 'table' : target, names, ifExists };
}

function parseDropIndex(cursor: Cursor, offset: number, ifPossible: boolean): AlterTable {
  const identifier = cursor.identifier();
  cursor.expect('on');
  const table = cursor.tableName();
  parseOptions(cursor);
  return {
    kind: 'alter-table',
    offset,
    table,
    ifExists: false,
    changes: [{ kind: 'drop', ...identifier, target: 'index', ifPossible }],
  };
}

function parseRenamePair(cursor: Cursor) {
  const from = cursor.tableName();
  cursor.expect('to');
  return { from, to: cursor.tableName() };
}

/** Only `sql_mode` matters, since it changes how the rest of the script is read. */
function parseSet(cursor: Cursor, offset: number): SchemaStatement | undefined {
  let statement: SchemaStatement | undefined;
  while (!cursor.atKind('end')) {
    const { kind, value } = cursor.next();
    if (kind === 'user-variable' || !/^(session\.)?sql_mode$/i.test(value) || !cursor.accept('=')) continue;
    statement = {
      kind: 'set-sql-mode',
      offset,
      modes: cursor.atKind('string') || cursor.atName() ? cursor.token.value : undefined,
    };
  }
  return statement;
}
