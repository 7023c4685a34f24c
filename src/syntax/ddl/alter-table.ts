import { type Cursor, NONE, wordMap } from '../cursor.js';
import { parseOrderBy } from '../grammar/queries.js';
import type { AlterTable, DropTarget, TableChange } from './ast.js';
import {
  acceptIfExists,
  acceptIfNotExists,
  acceptVisibility,
  parseColumn,
  parseDefault,
  parseElement,
  parseKeyOrConstraint,
  startsKeyOrConstraint,
} from './elements.js';
import { parseOptions } from './options.js';
import { parsePartitioning, parsePartitionList } from './partitions.js';

type ChangeParser = (cursor: Cursor, offset: number) => readonly TableChange[];

/** After ALTER TABLE. */
export function parseAlterTable(cursor: Cursor, offset: number): AlterTable {
  const ifExists = acceptIfExists(cursor);
  const table = cursor.tableName();
  const changes = cursor.list(parseChange).flat();
  const { offset: tail } = cursor;
  const partitioning = parsePartitioning(cursor);
  if (partitioning || cursor.acceptAll('remove', 'partitioning'))
    changes.push({ kind: 'partition-by', offset: tail, partitioning });
  return { kind: 'alter-table', offset, table, ifExists, changes };
}

function parseChange(cursor: Cursor): readonly TableChange[] {
  const { offset } = cursor;
  if (parseOrderBy(cursor).length > 0) return NONE;
  const parse = cursor.acceptFrom(CHANGES);
  return parse
    ? parse(cursor, offset)
    : [{ kind: 'options', offset, options: parseOptions(cursor), convertsColumns: false }];
}

const parseAdd: ChangeParser = (cursor, offset) => {
  if (cursor.accept('partition')) {
    cursor.acceptOneOf(['no_write_to_binlog', 'local']);
    if (cursor.accept('partitions')) return [{ kind: 'resize-partitions', offset, change: cursor.integer() }];
    return [{ kind: 'replace-partitions', offset, dropped: NONE, added: parsePartitionList(cursor) }];
  }
  if (startsKeyOrConstraint(cursor)) return [{ kind: 'add', offset, ...parseKeyOrConstraint(cursor) }];
  cursor.accept('column');
  const ifPossible = acceptIfNotExists(cursor);
  const elements = cursor.at('(') ? cursor.parenthesizedList(parseElement).flat() : parseColumn(cursor);
  return [{ kind: 'add', offset, elements, ifPossible }];
};

const DROP_TARGETS = wordMap<DropTarget>({
  column: 'column',
  index: 'index',
  key: 'index',
  constraint: 'constraint',
  check: 'constraint',
});

const parseNameList = (cursor: Cursor): string[] => cursor.list(() => cursor.name());

const parseDrop: ChangeParser = (cursor, offset) => {
  if (cursor.accept('partition'))
    return [{ kind: 'replace-partitions', offset, dropped: parseNameList(cursor), added: NONE }];
  if (cursor.acceptAll('primary', 'key'))
    return [{ kind: 'drop', offset, target: 'index', name: 'PRIMARY', ifPossible: false }];
  const target = cursor.acceptAll('foreign', 'key') ? 'foreign-key' : (cursor.acceptFrom(DROP_TARGETS) ?? 'column');
  const ifPossible = acceptIfExists(cursor);
  const identifier = cursor.identifier();
  cursor.acceptOneOf(['restrict', 'cascade']);
  return [{ kind: 'drop', ...identifier, target, ifPossible }];
};

const redefinition =
  (renames: boolean): ChangeParser =>
  (cursor) => {
    cursor.accept('column');
    const ifPossible = acceptIfExists(cursor);
    const { offset } = cursor;
    const oldName = renames ? cursor.name() : undefined;
    const [column, ...keys] = parseColumn(cursor);
    return [
      { kind: 'redefine-column', offset, name: oldName ?? column.name, column, ifPossible },
      { kind: 'add', offset, elements: keys, ifPossible: false },
    ];
  };

const parseAlter: ChangeParser = (cursor) => {
  const target = cursor.acceptOneOf(['index', 'key', 'check', 'constraint', 'column']) ?? 'column';
  const identifier = cursor.identifier();
  if (target === 'check' || target === 'constraint') {
    cursor.accept('not');
    cursor.expect('enforced');
    return NONE;
  }
  const visibility = () => acceptVisibility(cursor) ?? cursor.fail('VISIBLE or INVISIBLE');
  if (target !== 'column') return [{ kind: 'adjust-index', ...identifier, to: { visible: visibility() } }];
  if (cursor.acceptAll('drop', 'default'))
    return [{ kind: 'adjust-column', ...identifier, to: { default: undefined } }];
  cursor.expect('set');
  const to = cursor.accept('default') ? { default: parseDefault(cursor) } : { invisible: !visibility() };
  return [{ kind: 'adjust-column', ...identifier, to }];
};

const parseRename: ChangeParser = (cursor, offset) => {
  const target = cursor.acceptOneOf(['column', 'index', 'key']);
  if (!target) {
    cursor.acceptOneOf(['to', 'as', '=']);
    return [{ kind: 'rename', offset, to: cursor.tableName() }];
  }
  const identifier = cursor.identifier();
  cursor.expect('to');
  return [{ kind: target === 'column' ? 'adjust-column' : 'adjust-index', ...identifier, to: { name: cursor.name() } }];
};

const ignoring =
  (...words: string[]): ChangeParser =>
  (cursor) => {
    cursor.expectAll(...words);
    return NONE;
  };

/** These move or check rows, and must come last in their statement. */
const parseMaintenance: ChangeParser = (cursor) => {
  cursor.expectOneOf(['partition', 'tablespace']);
  cursor.skipRest();
  return NONE;
};

const CHANGES = wordMap<ChangeParser>({
  add: parseAdd,
  drop: parseDrop,
  change: redefinition(true),
  modify: redefinition(false),
  alter: parseAlter,
  rename: parseRename,
  force: ignoring(),
  enable: ignoring('keys'),
  disable: ignoring('keys'),
  with: ignoring('validation'),
  without: ignoring('validation'),
  ...Object.fromEntries(
    ['analyze', 'check', 'discard', 'exchange', 'import', 'optimize', 'rebuild', 'repair', 'truncate'].map((word) => [
      word,
      parseMaintenance,
    ]),
  ),
  convert(cursor, offset) {
    cursor.expect('to');
    return [{ kind: 'options', offset, options: parseOptions(cursor), convertsColumns: true }];
  },
  coalesce(cursor, offset) {
    cursor.expect('partition');
    return [{ kind: 'resize-partitions', offset, change: -cursor.integer() }];
  },
  reorganize(cursor, offset) {
    cursor.expect('partition');
    const dropped = parseNameList(cursor);
    cursor.expect('into');
    return [{ kind: 'replace-partitions', offset, dropped, added: parsePartitionList(cursor) }];
  },
});
