// Reads a schema and its statistics from a live server.
import type { Table } from '../catalog/catalog.js';
import { openSchema } from '../core/open.js';
import {
  STATISTICS_VERSION,
  type StatisticsDocument,
  type StorageDocument,
  type TableDocument,
} from '../statistics/document.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import { readDefinitions } from './definitions.js';
import { type RowSample, sampleRows } from './sampling.js';
import { optionally, type Server } from './server.js';
import { readFigures, type StorageFigures, type TableFigures } from './storage.js';
import { summariseColumn, summariseIndex } from './summaries.js';

export interface CaptureOptions {
  /** The default is all tables and views. */
  readonly tables?: readonly string[];
  /** Whether to keep samples and histograms. Counts are kept either way. */
  readonly values: boolean;
  /** About the most rows to fetch from one table. With 0, no table is read. */
  readonly sampleRows: number;
  readonly progress: (message: string) => void;
  readonly warn: (message: string) => void;
}

export interface Captured {
  readonly schema: string;
  readonly statistics: StatisticsDocument;
}

const METHODS: Readonly<Record<RowSample['method'], string>> = {
  whole: 'the whole table',
  random: 'picked at random',
  runs: 'in runs along the primary key',
  start: 'picked from the start of the table',
};

const total = (leaves: readonly StorageFigures[], figure: 'rows' | 'pages'): number =>
  leaves.reduce((sum, leaf) => sum + leaf[figure], 0);

/** A full-text index has entries in InnoDB's tables, and none of them describes it. */
function storageDocument(table: Table, { rows, pages, indexes }: StorageFigures): StorageDocument {
  const described = table.indexes.filter(({ name, kind }) => kind === 'btree' && indexes.has(name));
  const cached = indexes.get(table.primaryKey?.name ?? 'GEN_CLUST_INDEX')?.cached;
  return {
    rows,
    pages,
    cached,
    indexes: Object.fromEntries(described.map(({ name }) => [name, { ...indexes.get(name) }])),
  };
}

function tableStorage(table: Table, { leaves }: TableFigures): TableDocument {
  const whole = leaves.get('');
  if (whole) return storageDocument(table, whole);
  if (leaves.size === 0) return {};
  const all = [...leaves.values()];
  const partitions = Object.fromEntries([...leaves].map(([name, leaf]) => [name, storageDocument(table, leaf)]));
  return { rows: total(all, 'rows'), pages: total(all, 'pages'), partitions };
}

function withSample(table: Table, document: TableDocument, sample: RowSample, values: boolean): TableDocument {
  const indexes = new Map(Object.entries(document.indexes ?? {}));
  for (const index of values ? table.indexes : []) {
    const samples = summariseIndex(table, index, sample);
    if (samples) indexes.set(index.name, { ...indexes.get(index.name), samples });
  }
  const columns = sample.columns
    .filter((column) => column.visibility !== 'hidden')
    .map((column) => {
      const { samples, ...counts } = summariseColumn(table, column, sample, document.rows ?? sample.rows.length);
      return [column.name, values ? { ...counts, samples } : counts];
    });
  return { ...document, indexes: Object.fromEntries(indexes), columns: Object.fromEntries(columns) };
}

function withHistograms(document: TableDocument, { histograms }: TableFigures): TableDocument {
  const columns = new Map(Object.entries(document.columns ?? {}));
  for (const [name, histogram] of histograms) columns.set(name, { ...columns.get(name), histogram });
  return { ...document, columns: Object.fromEntries(columns) };
}

async function sampleTable(server: Server, table: Table, statedRows: number, options: CaptureOptions) {
  if (options.sampleRows === 0) return undefined;
  const step = {
    loss: `${table.name} has no samples, as its rows cannot be read`,
    privilege: `SELECT ON ${quoteIdentifier(server.database)}.*`,
  };
  const sample = await optionally(server, step, options.warn, () =>
    sampleRows(server, table, statedRows, options.sampleRows),
  );
  if (sample && sample.rows.length > 2 * statedRows + 100)
    options.warn(
      `InnoDB takes ${table.name} to have ${statedRows} rows, and so will plans. ANALYZE TABLE would correct that`,
    );
  return sample;
}

export async function capture(server: Server, options: CaptureOptions): Promise<Captured> {
  const { values, progress, warn } = options;
  progress(`Reading ${server.database} from ${server.isMariaDb ? '' : 'MySQL '}${server.version} as ${server.account}`);
  const schema = await readDefinitions(server, options.tables, warn);
  const { catalog } = openSchema({ schema });
  const allFigures = await readFigures(server, catalog, values, warn);

  const tables: [string, TableDocument][] = [];
  for (const table of catalog.tables.values()) {
    const figures = allFigures.get(table.name) ?? { leaves: new Map(), histograms: new Map() };
    const stored = tableStorage(table, figures);
    const sample = await sampleTable(server, table, stored.rows ?? 0, options);
    tables.push([table.name, withHistograms(sample ? withSample(table, stored, sample, values) : stored, figures)]);
    const read = sample ? `, read ${sample.rows.length} (${METHODS[sample.method]})` : '';
    progress(`[${tables.length}/${catalog.tables.size}] ${table.name}: about ${stored.rows ?? 0} rows${read}`);
  }
  return { schema, statistics: { version: STATISTICS_VERSION, tables: Object.fromEntries(tables) } };
}
