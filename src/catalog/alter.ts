import { SqlError } from '../support/errors.js';
import type { TableChange, TableElement } from '../syntax/ddl/ast.js';
import { convertedTo, resolveCollation } from './column-types.js';
import {
  type ColumnDefinition,
  defineColumn,
  placeColumn,
  startsWithColumns,
  type TableDefinition,
  withElements,
} from './definition.js';
import { findNamed, PRIMARY, requireNamed, sameName } from './names.js';
import { alterPartitioning } from './partition-clauses.js';

type Change<Kind> = Extract<TableChange, { kind: Kind }>;

/** Applies one ALTER TABLE, but for its RENAME TO. As in MySQL, drops and changes name the table as it was before. */
export function alterDefinition(before: TableDefinition, changes: readonly TableChange[]): TableDefinition {
  const ofKind = <Kind extends TableChange['kind']>(...kinds: Kind[]) =>
    changes.filter((change): change is Change<Kind> => kinds.some((kind) => kind === change.kind));

  let table = ofKind('options').reduce(applyOptions, before);
  // Constraints go first, to free the columns that they hold.
  const drops = ofKind('drop').sort((a, b) => Number(a.target === 'column') - Number(b.target === 'column'));
  table = drops.reduce(drop, table);
  const { changed, moved } = changeColumns(table, ofKind('redefine-column', 'adjust-column'));
  table = withElements(
    changed,
    ofKind('add').flatMap((change) => elementsToAdd(changed, change)),
  );
  table = moved.reduce(moveColumn, table);
  table = ofKind('adjust-index').reduce(adjustIndex, table);
  table = ofKind('partition-by', 'replace-partitions', 'resize-partitions').reduce(alterPartitioning, table);
  checkForeignKeysKeepIndexes(table, before);
  return table;
}

function applyOptions(
  table: TableDefinition,
  { options, convertsColumns, offset }: Change<'options'>,
): TableDefinition {
  const collation = resolveCollation(options, table.collation, offset);
  const columns = convertsColumns
    ? table.columns.map((column) => ({ ...column, type: convertedTo(column.type, collation) }))
    : table.columns;
  return { ...table, engine: options.engine ?? table.engine, collation, columns };
}

function drop(table: TableDefinition, { target, name, ifPossible, offset }: Change<'drop'>): TableDefinition {
  function without<T extends { name: string }>(items: readonly T[]): T[] {
    if (!ifPossible)
      requireNamed(items, name, 1091, `Table '${table.name}' has no ${target.replace('-', ' ')}`, offset);
    return items.filter((item) => !sameName(item.name, name));
  }
  switch (target) {
    case 'index':
      return { ...table, indexes: without(table.indexes) };
    case 'foreign-key':
      return { ...table, foreignKeys: without(table.foreignKeys) };
    case 'column':
      return withoutKeyPartsOn({ ...table, columns: without(table.columns) }, name, offset);
    case 'constraint': {
      if (findNamed(table.foreignKeys, name)) return { ...table, foreignKeys: without(table.foreignKeys) };
      // Any other name may be a CHECK's, and those are not kept.
      const type = findNamed(table.indexes, name)?.type;
      return type === 'unique' || type === 'primary' ? { ...table, indexes: without(table.indexes) } : table;
    }
  }
}

function withoutKeyPartsOn(table: TableDefinition, column: string, offset: number): TableDefinition {
  const foreignKey = table.foreignKeys.find((key) => key.columns.some((name) => sameName(name, column)));
  if (foreignKey)
    throw new SqlError(1828, `Column '${column}' cannot be dropped: foreign key '${foreignKey.name}' uses it`, offset);
  const indexes = table.indexes.map((index) => ({
    ...index,
    parts: index.parts.filter((part) => !sameName(part.column, column)),
  }));
  return { ...table, indexes: indexes.filter((index) => index.parts.length > 0) };
}

/** All at once, so that two columns can swap names. `moved` still have to go where FIRST or AFTER puts them. */
function changeColumns(
  table: TableDefinition,
  changes: readonly Change<'redefine-column' | 'adjust-column'>[],
): { changed: TableDefinition; moved: ColumnDefinition[] } {
  const replacements = new Map<string, ColumnDefinition>();
  const replacementOf = (name = '') => replacements.get(name.toLowerCase());
  for (const change of changes) {
    if (change.kind === 'redefine-column' && change.ifPossible && !findNamed(table.columns, change.name)) continue;
    const old = requireNamed(table.columns, change.name, 1054, `Table '${table.name}' has no column`, change.offset);
    const column =
      change.kind === 'redefine-column'
        ? defineColumn(change.column, table.collation)
        : { ...(replacementOf(old.name) ?? old), ...change.to, offset: change.offset };
    replacements.set(old.name.toLowerCase(), column);
  }
  if (replacements.size === 0) return { changed: table, moved: [] };

  const columns = table.columns.map((column) => ({ ...(replacementOf(column.name) ?? column), position: undefined }));
  const indexes = table.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => {
      const column = replacementOf(part.column);
      return column && !part.expr ? { ...part, column: column.name, prefix: fittingPrefix(column, part.prefix) } : part;
    }),
  }));
  const foreignKeys = table.foreignKeys.map((key) => ({
    ...key,
    columns: key.columns.map((name) => replacementOf(name)?.name ?? name),
  }));
  return {
    changed: { ...table, columns, indexes, foreignKeys },
    moved: [...replacements.values()].filter((column) => column.position),
  };
}

const fittingPrefix = ({ type }: ColumnDefinition, prefix?: number): number | undefined =>
  type.kind === 'string' && prefix !== undefined && prefix <= type.length ? prefix : undefined;

function moveColumn(table: TableDefinition, column: ColumnDefinition): TableDefinition {
  const columns = table.columns.toSpliced(
    table.columns.findIndex(({ name }) => name === column.name),
    1,
  );
  placeColumn(columns, column, columns.length);
  return { ...table, columns };
}

function elementsToAdd(table: TableDefinition, { elements, ifPossible }: Change<'add'>): readonly TableElement[] {
  if (!ifPossible || elements.length === 0) return elements;
  const [first] = elements;
  const existing = { column: table.columns, index: table.indexes, 'foreign-key': table.foreignKeys }[first.kind];
  const name = first.kind === 'index' && first.type === 'primary' ? PRIMARY : (first.name ?? '');
  return findNamed<{ name: string }>(existing, name) ? [] : elements;
}

function adjustIndex(table: TableDefinition, { name, to, offset }: Change<'adjust-index'>): TableDefinition {
  const old = requireNamed(table.indexes, name, 1176, `Table '${table.name}' has no index`, offset);
  if (old.type === 'primary' && to.name !== undefined)
    throw new SqlError(1280, 'The primary key cannot be renamed', offset);
  const adjusted = { ...old, ...to, offset, implicit: old.implicit && to.name === undefined };
  return { ...table, indexes: table.indexes.map((index) => (index === old ? adjusted : index)) };
}

function checkForeignKeysKeepIndexes(table: TableDefinition, before: TableDefinition): void {
  for (const { name, columns } of table.foreignKeys) {
    if (table.indexes.some((index) => startsWithColumns(index, columns))) continue;
    const dropped = before.indexes.find((index) => startsWithColumns(index, columns));
    throw new SqlError(
      1553,
      `${dropped ? `Index '${dropped.name}'` : 'The index'} cannot be dropped: foreign key '${name}' needs it`,
    );
  }
}
