import { SqlError } from '../../support/errors.js';
import type { DataType, Expression } from '../ast.js';
import { type Cursor, wordMap } from '../cursor.js';
import { parseCharsetName, parseDataType } from '../grammar/data-types.js';
import { parseExpression } from '../grammar/expressions.js';
import { parseOperand } from '../grammar/operands.js';
import type { ColumnClause, ForeignKeyClause, IndexClause, KeyPartClause, TableElement } from './ast.js';

const CONSTRAINT_WORDS = new Set(['primary', 'unique', 'foreign', 'check']);
const INDEX_WORDS = new Set(['index', 'key', 'fulltext', 'spatial']);

export const startsKeyOrConstraint = ({ token: { key } }: Cursor): boolean =>
  key === 'constraint' || CONSTRAINT_WORDS.has(key) || INDEX_WORDS.has(key);

export const acceptIfExists = (cursor: Cursor): boolean => cursor.acceptAll('if', 'exists');
export const acceptIfNotExists = (cursor: Cursor): boolean => cursor.acceptAll('if', 'not', 'exists');

/** One item of a table's definition. A column may bring keys along, and a CHECK gives nothing. */
export function parseElement(cursor: Cursor): TableElement[] {
  if (cursor.acceptAll('period', 'for')) {
    cursor.name();
    cursor.names();
    return [];
  }
  return startsKeyOrConstraint(cursor) ? parseKeyOrConstraint(cursor).elements : parseColumn(cursor);
}

export function parseKeyOrConstraint(cursor: Cursor): { elements: TableElement[]; ifPossible: boolean } {
  const { offset } = cursor;
  const isConstraint = cursor.accept('constraint');
  let ifPossible = acceptIfNotExists(cursor);
  const symbol = isConstraint && cursor.atName() ? cursor.name() : undefined;
  if (cursor.accept('check')) {
    skipCheck(cursor);
    return { elements: [], ifPossible };
  }
  const type = cursor.acceptOneOf(['primary', 'unique', 'foreign', 'fulltext', 'spatial']) ?? 'plain';
  if (type === 'primary' || type === 'foreign') cursor.expect('key');
  else if (!cursor.acceptOneOf(['index', 'key']) && type === 'plain')
    cursor.fail('PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK');
  ifPossible ||= acceptIfNotExists(cursor);
  const name = cursor.atName() ? cursor.name() : undefined;
  const element: TableElement =
    type === 'foreign'
      ? parseForeignKeyBody(cursor, { offset, name: symbol, indexName: name })
      : parseIndexBody(cursor, { offset, type, name: name ?? symbol });
  return { elements: [element], ifPossible };
}

/** The key parts of an index, and the options on either side of them. */
export function parseIndexBody(cursor: Cursor, head: Pick<IndexClause, 'offset' | 'type' | 'name'>): IndexClause {
  const before = parseIndexOptions(cursor);
  const parts = cursor.parenthesizedList(parseKeyPart);
  return { kind: 'index', ...head, parts, visible: true, ...before, ...parseIndexOptions(cursor) };
}

function parseKeyPart(cursor: Cursor): KeyPartClause {
  const { offset } = cursor;
  const part = cursor.at('(')
    ? { expr: cursor.parenthesized(parseExpression) }
    : { column: cursor.name(), prefix: cursor.at('(') ? cursor.parenthesized(() => cursor.integer()) : undefined };
  return { offset, ...part, descending: cursor.acceptOneOf(['asc', 'desc']) === 'desc' };
}

/** An index's visibility. IGNORED is MariaDB's word for it. */
export function acceptVisibility(cursor: Cursor): boolean | undefined {
  if (cursor.accept('visible') || cursor.acceptAll('not', 'ignored')) return true;
  return cursor.acceptOneOf(['invisible', 'ignored']) ? false : undefined;
}

const VALUED_OPTIONS = [
  'comment',
  'key_block_size',
  'engine_attribute',
  'secondary_engine_attribute',
  'column_format',
  'storage',
  'srid',
];

function skipValuedOption(cursor: Cursor): boolean {
  if (!cursor.acceptOneOf(VALUED_OPTIONS)) return false;
  cursor.accept('=');
  if (cursor.atKind('symbol') || cursor.atKind('end')) cursor.fail('a value');
  cursor.next();
  return true;
}

export function parseIndexOptions(cursor: Cursor): { visible?: boolean; usingHash?: boolean } {
  const options: { visible?: boolean; usingHash?: boolean } = {};
  for (;;) {
    const visible = acceptVisibility(cursor);
    if (visible !== undefined) options.visible = visible;
    else if (cursor.acceptOneOf(['using', 'type']))
      options.usingHash = cursor.expectOneOf(['btree', 'hash', 'rtree']) === 'hash';
    else if (cursor.acceptAll('with', 'parser')) cursor.name();
    else if (!skipValuedOption(cursor)) return options;
  }
}

function parseForeignKeyBody(
  cursor: Cursor,
  head: Pick<ForeignKeyClause, 'offset' | 'name' | 'indexName'>,
): ForeignKeyClause {
  const columns = cursor.names();
  cursor.expect('references');
  return { kind: 'foreign-key', ...head, columns, ...parseReferences(cursor) };
}

function parseReferences(cursor: Cursor): Pick<ForeignKeyClause, 'referencedTable' | 'referencedColumns'> {
  const referencedTable = cursor.tableName().name;
  const referencedColumns = cursor.at('(') ? cursor.names() : [];
  if (cursor.accept('match')) cursor.expectOneOf(['full', 'partial', 'simple']);
  while (cursor.acceptAll('on', 'delete') || cursor.acceptAll('on', 'update')) {
    const action = cursor.expectOneOf(['restrict', 'cascade', 'set', 'no']);
    if (action === 'set') cursor.expectOneOf(['null', 'default']);
    if (action === 'no') cursor.expect('action');
  }
  return { referencedTable, referencedColumns };
}

function skipCheck(cursor: Cursor): void {
  cursor.parenthesized(parseExpression);
  if (!cursor.accept('enforced')) cursor.acceptAll('not', 'enforced');
}

export function parseDefault(cursor: Cursor): Expression {
  const { offset } = cursor;
  const sign = cursor.acceptOneOf(['-', '+']);
  if (cursor.atKind('word') && cursor.peek().key !== '(' && !/^(string|hex|bits)$/.test(cursor.peek().kind))
    cursor.fail('a default value');
  const operand = parseOperand(cursor);
  return sign === '-' ? { kind: 'unary', offset, operator: '-', operand } : operand;
}

type ColumnDraft = { -readonly [Field in keyof ColumnClause]: ColumnClause[Field] } & {
  keys: Set<'primary' | 'unique'>;
};

/** A column, then the keys that its attributes declare. */
export function parseColumn(cursor: Cursor): [ColumnClause, ...IndexClause[]] {
  const { offset, name } = cursor.identifier();
  const isSerial = cursor.at('serial');
  const type: DataType = isSerial
    ? { offset: cursor.next().start, name: 'bigint', unsigned: true }
    : parseDataType(cursor);
  const draft: ColumnDraft = { kind: 'column', offset, name, type, keys: new Set() };
  if (isSerial) makeSerial(draft);
  for (let read; (read = cursor.acceptFrom(ATTRIBUTES)) || skipValuedOption(cursor);) read?.(cursor, draft);
  const { keys, ...column } = draft;
  if (column.generated && column.default)
    throw new SqlError(1221, `Generated column '${name}' cannot have a default`, offset);
  const parts = [{ offset, column: name, descending: false }];
  return [column, ...[...keys].map((key): IndexClause => ({ kind: 'index', offset, type: key, parts, visible: true }))];
}

function makeSerial(column: ColumnDraft): void {
  column.autoIncrement = true;
  column.keys.add('unique');
}

function readGeneration(cursor: Cursor, column: ColumnDraft): void {
  if (cursor.accept('row')) {
    cursor.expectOneOf(['start', 'end']);
    return;
  }
  const expr = cursor.parenthesized(parseExpression);
  column.generated = {
    expr,
    stored: (cursor.acceptOneOf(['virtual', 'stored', 'persistent']) ?? 'virtual') !== 'virtual',
  };
}

/** By the word that each starts with. MySQL reads an inline REFERENCES and then ignores it. */
const ATTRIBUTES = wordMap<(cursor: Cursor, column: ColumnDraft) => unknown>({
  null: (_, column) => (column.nullable = true),
  not: (cursor, column) => cursor.expectOneOf(['null', 'secondary']) === 'null' && (column.nullable = false),
  default: (cursor, column) => (column.default = parseDefault(cursor)),
  auto_increment: (_, column) => (column.autoIncrement = true),
  visible: (_, column) => (column.invisible = false),
  invisible: (_, column) => (column.invisible = true),
  collate: (cursor, column) => (column.type = { ...column.type, collation: parseCharsetName(cursor) }),
  first: (_, column) => (column.position = 'first'),
  after: (cursor, column) => (column.position = cursor.identifier()),
  key: (_, column) => column.keys.add('primary'),
  as: readGeneration,
  check: skipCheck,
  references: parseReferences,
  with: (cursor) => cursor.expectAll('system', 'versioning'),
  without: (cursor) => cursor.expectAll('system', 'versioning'),
  primary(cursor, column) {
    cursor.expect('key');
    column.keys.add('primary');
  },
  unique(cursor, column) {
    cursor.accept('key');
    column.keys.add('unique');
  },
  serial(cursor, column) {
    cursor.expectAll('default', 'value');
    makeSerial(column);
  },
  generated(cursor, column) {
    cursor.expectAll('always', 'as');
    readGeneration(cursor, column);
  },
  on(cursor, column) {
    cursor.expect('update');
    column.stampsUpdates = true;
    parseOperand(cursor);
  },
  constraint(cursor) {
    if (cursor.atName()) cursor.name();
    cursor.expect('check');
    skipCheck(cursor);
  },
});
