import { readFileSync } from 'node:fs';
import { buildCatalog } from '../../src/catalog/build.js';
import type { Catalog, Index, Table } from '../../src/catalog/catalog.js';
import type { Dataset } from '../../src/dataset/dataset.js';
import { loadDataset, type DatasetInput, type LoadOptions } from '../../src/dataset/load.js';
import { Warnings } from '../../src/support/warnings.js';
import { resultValue } from '../../src/values/format.js';

export const catalogOf = (schema: string): Catalog => buildCatalog(schema, { database: 'test' }, new Warnings());

export const shopFile = (name: string): Buffer => readFileSync(new URL(`../corpus/shop/${name}`, import.meta.url));

export function tableOf(catalog: Catalog, name = 't'): Table {
  const table = catalog.tables.get(name);
  if (!table) throw new Error(`no table ${name}`);
  return table;
}

export function indexOf(table: Table, name: string): Index {
  const index = table.indexes.find((each) => each.name === name);
  if (!index) throw new Error(`no index ${name}`);
  return index;
}

/** The rows in their stored order, as results show them. */
export function rowsOf(dataset: Dataset, table: Table): unknown[][] {
  const data = dataset.table(table);
  const columns = table.columns.filter((column) => column.visibility !== 'hidden');
  return Array.from({ length: data.rowCount }, (_, rowId) =>
    columns.map(({ ordinal, type }) => resultValue(data.reader(ordinal)(rowId), type)),
  );
}

/** Loads data for a table `t` with these columns and keys. */
export function load(definition: string, input: DatasetInput | string, options: LoadOptions = {}) {
  const catalog = catalogOf(`CREATE TABLE t (${definition})`);
  const warnings = new Warnings();
  const source = typeof input === 'string' ? { format: 'sql' as const, content: input } : input;
  const { dataset } = loadDataset(catalog, source, options, warnings);
  const table = tableOf(catalog);
  return { catalog, table, dataset, rows: rowsOf(dataset, table), warnings: warnings.list().map(({ code }) => code) };
}

export const csv = (content: string | Uint8Array, name = 't.csv'): DatasetInput => ({
  format: 'csv',
  files: [{ name, content }],
});
