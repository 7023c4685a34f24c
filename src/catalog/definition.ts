import { SqlError } from '../support/errors.js';
import type {
  ColumnClause,
  ForeignKeyClause,
  IndexClause,
  PartitioningClause,
  TableElement,
} from '../syntax/ddl/ast.js';
import type { Collation, SqlType } from '../values/types.js';
import { resolveDataType } from './column-types.js';
import { findNamed, PRIMARY, sameName } from './names.js';

export type ColumnDefinition = Omit<ColumnClause, 'type'> & { readonly type: SqlType };

/** `implicit`: made for a foreign key, and dropped once another index can serve that key. */
type IndexDraft = IndexClause & { readonly implicit?: boolean };
export type IndexDefinition = IndexDraft & { readonly name: string };
export type ForeignKeyDefinition = ForeignKeyClause & { readonly name: string };

/** A table as DDL describes it, by names and unbound expressions. ALTER edits this, and a new Table is built from it. */
export interface TableDefinition {
  readonly name: string;
  readonly engine?: string;
  /** The default for new columns. */
  readonly collation: Collation;
  readonly columns: readonly ColumnDefinition[];
  readonly indexes: readonly IndexDefinition[];
  readonly foreignKeys: readonly ForeignKeyDefinition[];
  readonly partitioning?: PartitioningClause;
}

const MAX_COLUMNS = 1017;
const MAX_INDEXES = 64;
/** Redundant foreign keys add no index, so only this bounds the work of comparing them. */
const MAX_KEY_CLAUSES = 1000;

export const defineColumn = (clause: ColumnClause, collation: Collation): ColumnDefinition => ({
  ...clause,
  type: resolveDataType(clause.type, collation),
});

/** Adds columns, indexes and foreign keys, giving the keys the names that MySQL would. */
export function withElements(table: TableDefinition, elements: readonly TableElement[]): TableDefinition {
  const added = elements.filter((element) => element.kind === 'column');
  const keys = elements.filter((element) => element.kind !== 'column');
  if (table.columns.length + added.length > MAX_COLUMNS)
    throw new SqlError(1117, `A table can have at most ${MAX_COLUMNS} columns`);
  const tooManyKeys = () => new SqlError(1069, `A table can have at most ${MAX_INDEXES} indexes`);
  if (table.foreignKeys.length + keys.length > MAX_KEY_CLAUSES) throw tooManyKeys();

  const columns = [...table.columns];
  for (const clause of added) placeColumn(columns, defineColumn(clause, table.collation), columns.length);
  const drafts = withoutSuperseded([
    ...table.indexes,
    ...keys.map((key) => (key.kind === 'index' ? key : implicitIndex(key))),
  ]);
  if (drafts.length > MAX_INDEXES) throw tooManyKeys();
  const foreignKeys = [...table.foreignKeys];
  for (const key of keys) {
    if (key.kind === 'foreign-key')
      foreignKeys.push({ ...key, name: key.name ?? nextForeignKeyName(table.name, foreignKeys) });
  }
  return { ...table, columns, indexes: nameIndexes(drafts, columns), foreignKeys };
}

/** Inserts the column where its FIRST or AFTER says, or else at `otherwise`. */
export function placeColumn(
  columns: ColumnDefinition[],
  { position, ...column }: ColumnDefinition,
  otherwise: number,
): void {
  let at = position === 'first' ? 0 : otherwise;
  if (typeof position === 'object') {
    at = columns.findIndex(({ name }) => sameName(name, position.name)) + 1;
    if (at === 0)
      throw new SqlError(1054, `There is no column '${position.name}' to put '${column.name}' after`, position.offset);
  }
  columns.splice(at, 0, column);
}

function implicitIndex({ offset, name, indexName, columns }: ForeignKeyClause): IndexDraft {
  const parts = columns.map((column) => ({ offset, column, descending: false }));
  return { kind: 'index', offset, name: name ?? indexName, type: 'plain', parts, visible: true, implicit: true };
}

/** Whether the index starts with these whole columns. */
export const startsWithColumns = (index: IndexClause, columns: readonly string[]): boolean =>
  index.type !== 'fulltext' &&
  index.parts.length >= columns.length &&
  columns.every((column, at) => sameName(index.parts[at].column, column) && index.parts[at].prefix === undefined);

/** Of two implicit indexes the longer stays, or else the later. */
function withoutSuperseded(indexes: readonly IndexDraft[]): IndexDraft[] {
  return indexes.filter((index, position) => {
    if (!index.implicit) return true;
    const columns = index.parts.map((part) => part.column ?? '');
    const outranks = (other: IndexDraft, at: number) =>
      !other.implicit || other.parts.length > columns.length || at > position;
    return !indexes.some((other, at) => outranks(other, at) && startsWithColumns(other, columns));
  });
}

/** An unnamed index takes its first column's name, with `_2`, `_3` and so on if that is taken. */
function nameIndexes(indexes: readonly IndexDraft[], columns: readonly ColumnDefinition[]): IndexDefinition[] {
  const taken = new Set([PRIMARY, ...indexes.map((index) => index.name ?? '')].map((name) => name.toLowerCase()));
  return indexes.map((index) => {
    if (index.type === 'primary') return { ...index, name: PRIMARY };
    if (index.name !== undefined) return { ...index, name: index.name };
    const { column } = index.parts[0];
    const base = column === undefined ? 'functional_index' : (findNamed(columns, column)?.name ?? column);
    let name = base;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${base.slice(0, 61)}_${count}`;
    taken.add(name.toLowerCase());
    return { ...index, name };
  });
}

export const foreignKeyPrefix = (table: string): string => `${table}_ibfk_`;

function nextForeignKeyName(table: string, existing: readonly ForeignKeyDefinition[]): string {
  const prefix = foreignKeyPrefix(table);
  const numbers = existing.map(({ name }) => (name.startsWith(prefix) && Number(name.slice(prefix.length))) || 0);
  return prefix + (Math.max(0, ...numbers) + 1);
}
