import { SqlError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import { isBlobLike, memoryBytes } from '../values/type-info.js';
import type { Column, ForeignKey, Index, Table } from './catalog.js';
import { buildColumns, type TableDraft } from './columns.js';
import type { ForeignKeyDefinition, TableDefinition } from './definition.js';
import { buildIndexes } from './indexes.js';
import { checkDistinctNames, requireNamed } from './names.js';
import { buildPartitioning } from './partitioning.js';

const ROW_ID_BYTES = 6;
const PARTITION_NUMBER_BYTES = 2;

/** Checks a definition as MySQL would, and binds its names and expressions. */
export function buildTable(definition: TableDefinition, database: string, warnings: Warnings): Table {
  const draft = buildColumns(definition, database, warnings);
  const { indexes, primaryKey } = buildIndexes(definition.indexes, draft);
  checkAutoIncrement(draft.columns, indexes);
  checkDistinctNames(definition.foreignKeys, 1826, 'a foreign key');
  const partitioning =
    definition.partitioning && buildPartitioning(definition.partitioning, draft, indexes, primaryKey);
  return {
    name: definition.name,
    relation: draft.relation,
    columns: draft.columns,
    indexes,
    primaryKey,
    foreignKeys: definition.foreignKeys.map((key) => buildForeignKey(key, draft)),
    partitioning,
    referenceBytes: (primaryKey?.keyBytes ?? ROW_ID_BYTES) + (partitioning ? PARTITION_NUMBER_BYTES : 0),
    recordBytes: recordBytes(draft.columns),
    definition: settled(definition, draft.columns, indexes),
  };
}

/** What a later ALTER starts from: indexes in their sorted order, and key columns NOT NULL for good. */
function settled(definition: TableDefinition, columns: readonly Column[], indexes: readonly Index[]): TableDefinition {
  const positions = new Map(indexes.map((index) => [index.name, index.number]));
  const positionOf = ({ name }: { name: string }) => positions.get(name) ?? indexes.length;
  return {
    ...definition,
    columns: definition.columns.map((column, ordinal) =>
      columns[ordinal].nullable || column.nullable === false
        ? column
        : { ...column, nullable: false, default: column.default?.kind === 'null' ? undefined : column.default },
    ),
    indexes: definition.indexes.toSorted((a, b) => positionOf(a) - positionOf(b)),
  };
}

function checkAutoIncrement(columns: readonly Column[], indexes: readonly Index[]): void {
  const [column, second] = columns.filter(({ autoIncrement }) => autoIncrement);
  if (second) throw new SqlError(1075, 'A table can have only one AUTO_INCREMENT column');
  if (column && !indexes.some((index) => index.parts.some((part) => part.column === column))) {
    throw new SqlError(1075, `AUTO_INCREMENT column '${column.name}' must be in an index`);
  }
}

/** The referenced table is not looked up: dumps create tables in alphabetical order, with such checks off. */
function buildForeignKey(key: ForeignKeyDefinition, { columns, relation }: TableDraft): ForeignKey {
  const { name, referencedTable, referencedColumns, offset } = key;
  if (referencedColumns.length !== key.columns.length) {
    throw new SqlError(1239, `Foreign key '${name}' must reference as many columns as it has`, offset);
  }
  const own = key.columns.map((column) =>
    requireNamed(columns, column, 1072, `Table '${relation.alias}' has no column`, offset),
  );
  return { name, columns: own, referencedTable, referencedColumns };
}

/** A row of fixed length has one more flag than its nullable columns need. */
function recordBytes(columns: readonly Column[]): number {
  const isVariable = columns.some(
    ({ type }) => isBlobLike(type) || (type.kind === 'string' && type.storage === 'variable'),
  );
  const flags = columns.filter((column) => column.nullable).length + Number(!isVariable);
  return columns.reduce((sum, column) => sum + memoryBytes(column.type), Math.ceil(flags / 8));
}
