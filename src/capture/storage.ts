// The figures that InnoDB keeps for the optimizer. Reading them touches no table of the user's.
import type { Catalog } from '../catalog/catalog.js';
import type { HistogramDocument } from '../statistics/document.js';
import { PAGE_BYTES } from '../statistics/page-layout.js';
import { type Field, optionally, type Server } from './server.js';

export interface IndexFigures {
  distinct?: number[];
  leafPages?: number;
  cached?: number;
}

export interface StorageFigures {
  rows: number;
  pages: number;
  readonly indexes: Map<string, IndexFigures>;
}

export interface TableFigures {
  /** By partition or subpartition. An unpartitioned table has the one key ''. */
  readonly leaves: Map<string, StorageFigures>;
  readonly histograms: Map<string, HistogramDocument>;
}

type Warn = (message: string) => void;

function entry<T>(map: Map<string, T>, key: string, initial: T): T {
  const found = map.get(key) ?? initial;
  map.set(key, found);
  return found;
}

/** InnoDB names a partition `table#p#partition`, and a subpartition `table#p#partition#sp#subpartition`. */
function splitName(name: string): [table: string, leaf: string] {
  const [table, ...partitions] = name.split(/#s?p#/i);
  return [table, partitions.at(-1) ?? ''];
}

/** The data dictionary spells unusual characters as in file names. */
const fromFileName = (name: string): string =>
  name.replace(/@([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

class Figures {
  readonly tables = new Map<string, TableFigures>();

  table(name: Field): TableFigures {
    return entry(this.tables, String(name), { leaves: new Map(), histograms: new Map() });
  }

  find(innoDbName: Field): StorageFigures | undefined {
    const [table, leaf] = splitName(String(innoDbName));
    return this.tables.get(table)?.leaves.get(leaf.toLowerCase());
  }

  set(table: Field, leaf: Field, rows: Field, pages: number): void {
    const figures = { rows: Number(rows), pages: Math.max(1, Math.round(pages)), indexes: new Map() };
    this.table(table).leaves.set(String(leaf ?? '').toLowerCase(), figures);
  }
}

async function readPersistent(server: Server, figures: Figures): Promise<void> {
  const tables = await server.rows(
    'SELECT table_name, n_rows, clustered_index_size FROM mysql.innodb_table_stats WHERE database_name = DATABASE()',
  );
  const indexes = await server.rows(
    `SELECT table_name, index_name, stat_name, stat_value FROM mysql.innodb_index_stats
     WHERE database_name = DATABASE() ORDER BY stat_name`,
  );
  for (const [name, rows, pages] of tables) figures.set(...splitName(String(name)), rows, Number(pages));
  for (const [name, indexName, statistic, value] of indexes) {
    const storage = figures.find(name);
    const index = storage && entry(storage.indexes, String(indexName), {});
    if (index && statistic === 'n_leaf_pages') index.leafPages = Number(value);
    if (index && String(statistic).startsWith('n_diff_pfx')) (index.distinct ??= []).push(Number(value));
  }
}

/** What any user may see. It lacks the sizes of indexes, and the counts for their appended primary-key columns. */
async function readPublic(server: Server, figures: Figures, table: string): Promise<void> {
  const leaves = await server.rows(
    `SELECT COALESCE(subpartition_name, partition_name), table_rows, data_length FROM information_schema.partitions
     WHERE table_schema = DATABASE() AND table_name = ?`,
    [table],
  );
  for (const [leaf, rows, bytes] of leaves) figures.set(table, leaf, rows, Number(bytes) / PAGE_BYTES);
  const storage = figures.table(table).leaves.get('');
  if (!storage) return;
  const parts = await server.rows(
    `SELECT index_name, cardinality FROM information_schema.statistics
     WHERE table_schema = DATABASE() AND table_name = ? AND cardinality IS NOT NULL ORDER BY seq_in_index`,
    [table],
  );
  for (const [name, cardinality] of parts)
    (entry(storage.indexes, String(name), {}).distinct ??= []).push(Number(cardinality));
}

async function readCached(server: Server, figures: Figures): Promise<void> {
  const rows = await server.rows(
    `SELECT t.name, i.name, COALESCE(c.n_cached_pages, 0)
     FROM information_schema.innodb_tables t
     JOIN information_schema.innodb_indexes i ON i.table_id = t.table_id
     LEFT JOIN information_schema.innodb_cached_indexes c ON c.index_id = i.index_id`,
  );
  for (const [path, indexName, pages] of rows) {
    const [database, table] = String(path).split('/').map(fromFileName);
    const index = database === server.database ? figures.find(table)?.indexes.get(String(indexName)) : undefined;
    if (index?.leafPages) index.cached = Math.min(1, Number((Number(pages) / index.leafPages).toFixed(4)));
  }
}

async function readHistograms(server: Server, figures: Figures): Promise<void> {
  const rows = await server.rows(
    'SELECT table_name, column_name, histogram FROM information_schema.column_statistics WHERE schema_name = DATABASE()',
  );
  for (const [table, column, histogram] of rows)
    figures.table(table).histograms.set(String(column), JSON.parse(String(histogram)));
}

export async function readFigures(
  server: Server,
  catalog: Catalog,
  withHistograms: boolean,
  warn: Warn,
): Promise<ReadonlyMap<string, TableFigures>> {
  const figures = new Figures();
  const attempt = (loss: string, privilege: string, read: () => Promise<void>) =>
    optionally(server, { loss, privilege }, warn, read);
  await attempt(
    "InnoDB's own statistics cannot be read, so the coarser ones of information_schema stand in",
    `SELECT ON mysql.innodb_table_stats TO ${server.account}; GRANT SELECT ON mysql.innodb_index_stats`,
    () => readPersistent(server, figures),
  );
  for (const table of catalog.tables.keys()) if (!figures.tables.has(table)) await readPublic(server, figures, table);
  if (server.isMariaDb) return figures.tables;
  await attempt('What is cached cannot be read, and will be judged by size', 'PROCESS ON *.*', () =>
    readCached(server, figures),
  );
  if (withHistograms)
    await attempt('Histograms cannot be read', 'SELECT ON *.*', () => readHistograms(server, figures));
  return figures.tables;
}
