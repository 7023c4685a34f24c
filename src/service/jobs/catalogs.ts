import type { KeyPart, Table } from '../../catalog/catalog.js';
import { openSchema, type Schema } from '../../core/open.js';
import { entryOf } from '../../statistics/document.js';
import type { Warning } from '../../support/warnings.js';
import { typeName } from '../../values/type-info.js';
import type { CatalogSource } from '../schemas/requests.js';
import type { Catalog } from '../schemas/responses.js';
import { contentId, writeCatalog } from '../storage/catalog-record.js';
import { type Item, type Summary, summaryOf } from '../storage/library.js';
import { shared } from '../storage/store.js';
import type { JobContext } from './context.js';
import { openCatalog } from './opened.js';

export function createCatalog(source: CatalogSource, context: JobContext): { item: Item<'catalog'>; json: string } {
  const schema = context.timed('load', () => openSchema(source, context.limits));
  const content = writeCatalog(source.schema, source.database, schema.statistics);
  const id = contentId('catalog', content);
  const summary: Summary<'catalog'> = { database: schema.catalog.database, warnings: schema.warnings };
  return {
    item: { kind: 'catalog', id, summary: JSON.stringify(summary), content: shared(content) },
    json: context.json(describe(id, schema, schema.warnings)),
  };
}

export function describeCatalog(item: Item<'catalog'>, context: JobContext): string {
  const { schema, script } = openCatalog(item, context);
  const description = describe(item.id, schema, summaryOf(item).warnings);
  return context.json({ ...description, schema: script, statistics: schema.statistics });
}

function describe(id: string, { catalog, statistics }: Schema, warnings: readonly Warning[]): Catalog {
  const tables = [...catalog.tables.values()].map((table) =>
    describeTable(table, entryOf(statistics?.tables, table.name)?.rows),
  );
  return { id, database: catalog.database, tables, views: [...catalog.views.keys()], warnings: [...warnings] };
}

const describeTable = ({ name, columns, indexes }: Table, rows?: number): Catalog['tables'][number] => ({
  name,
  rows,
  columns: columns
    .filter(({ visibility }) => visibility !== 'hidden')
    .map(({ name, type, nullable }) => ({ name, type: typeName(type), nullable })),
  indexes: indexes.map(({ name, kind, unique, visible, parts }) => ({
    name,
    kind,
    unique,
    visible,
    columns: parts.map(describePart),
  })),
});

function describePart({ column, prefix, descending }: KeyPart): string {
  const name = column.visibility === 'hidden' ? '(expression)' : column.name;
  return name + (prefix === undefined ? '' : `(${prefix})`) + (descending ? ' DESC' : '');
}
