import type { Catalog, Column, Index, KeyPart, Table } from '../../src/catalog/catalog.js';
import { leafNames } from '../../src/catalog/partitions.js';
import { DEFAULT_COLLATION } from '../../src/values/collations.js';
import { typeName } from '../../src/values/type-info.js';

const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

const describeColumn = (column: Column): string =>
  words(
    column.name,
    typeName(column.type),
    'collation' in column.type && column.type.collation !== DEFAULT_COLLATION && column.type.collation.name,
    !column.nullable && 'not null',
    column.default && 'default',
    column.autoIncrement && 'auto_increment',
    column.generated && (column.generated.stored ? 'stored' : 'virtual'),
    column.visibility !== 'visible' && column.visibility,
  );

const describeParts = (parts: readonly KeyPart[]): string =>
  parts
    .map(({ column, prefix, descending }) => words(column.name + (prefix ? `(${prefix})` : ''), descending && 'desc'))
    .join(', ');

function describeIndex(index: Index, table: Table): string {
  const extension = index.extendedParts.slice(index.parts.length);
  return words(
    index === table.primaryKey ? 'primary' : index.unique ? 'unique' : index.kind,
    `${index.name} (${describeParts(index.parts)})`,
    extension.length > 0 && `+ (${describeParts(extension)})`,
    `bytes=${index.keyBytes}`,
    index.multiValued && 'multi-valued',
    !index.visible && 'invisible',
  );
}

function describeTable(table: Table): string {
  const { relation, partitioning } = table;
  return [
    `table ${relation.database}.${table.name} record=${table.recordBytes} reference=${table.referenceBytes}`,
    ...table.columns.map(describeColumn),
    ...table.indexes.map((index) => describeIndex(index, table)),
    ...table.foreignKeys.map(
      (key) =>
        `foreign ${key.name} (${key.columns.map(({ name }) => name).join()}) -> ${key.referencedTable} (${key.referencedColumns.join()})`,
    ),
    ...(partitioning ? [`${partitioning.scheme.method} partitions ${leafNames(partitioning).join()}`] : []),
  ].join('\n  ');
}

export const describeCatalog = ({ tables, views, functions }: Catalog): string[] => [
  ...[...tables.values()].map(describeTable),
  ...[...views.values()].map((view) =>
    words('view', view.name, view.columnNames?.join(), `algorithm=${view.algorithm}`),
  ),
  ...[...functions].map(([name, { returns, deterministic }]) =>
    words('function', name, typeName(returns), deterministic && 'deterministic'),
  ),
];
