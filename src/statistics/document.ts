import type { Catalog, Table } from '../catalog/catalog.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';
import { count, fields, fraction, isObject, list, named, refuse, scalar, type Reader } from './shapes.js';

export const STATISTICS_VERSION = 1;

/** A value as result rows give it: MySQL's text form, a number, or `0x` and hex for bytes. */
export type Sample = string | number | null;

/** MySQL's own, from `information_schema.COLUMN_STATISTICS`. Fields that planning does not use are kept as they are. */
export interface HistogramDocument {
  readonly 'histogram-type': 'singleton' | 'equi-height';
  /** `[value, cumulative fraction]`, or `[low, high, cumulative fraction, distinct values]`. */
  readonly buckets: readonly (readonly Sample[])[];
  readonly 'null-values'?: number;
}

export interface IndexDocument {
  /** For each prefix of the parts, the appended primary-key columns included. */
  readonly distinct?: readonly number[];
  readonly leafPages?: number;
  readonly cached?: number;
  /** Keys at evenly spaced ranks, ascending, the first and last included. */
  readonly samples?: readonly (readonly Sample[])[];
}

export interface ColumnDocument {
  /** NULL is not counted. */
  readonly distinct?: number;
  readonly nulls?: number;
  /** Values other than NULL at evenly spaced ranks. */
  readonly samples?: readonly Sample[];
  readonly histogram?: HistogramDocument;
}

/** What InnoDB keeps for a table, or for one partition. */
export interface StorageDocument {
  readonly rows?: number;
  readonly pages?: number;
  readonly cached?: number;
  readonly indexes?: Readonly<Record<string, IndexDocument>>;
}

export interface TableDocument extends StorageDocument {
  readonly columns?: Readonly<Record<string, ColumnDocument>>;
  readonly partitions?: Readonly<Record<string, StorageDocument>>;
}

/** Plain JSON. Read its records through `entryOf`, since any name may be a key. */
export interface StatisticsDocument {
  readonly version: typeof STATISTICS_VERSION;
  readonly tables: Readonly<Record<string, TableDocument>>;
}

export const entryOf = <T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined =>
  record !== undefined && Object.hasOwn(record, name) ? record[name] : undefined;

/** Validates a statistics document, parsed or as JSON text, and spells its names as the catalog does. */
export function readStatistics(input: unknown, catalog: Catalog, warnings: Warnings): StatisticsDocument {
  const parsed = fromText(input, 'statistics');
  if (isObject(parsed)) readVersion(parsed.version);
  const { tables = {} } = readRoot(parsed, 'statistics');
  const entries = Object.entries(respell(tables, [...catalog.tables.keys()], 'table', 'the schema', warnings));
  return {
    version: STATISTICS_VERSION,
    tables: Object.fromEntries(
      entries.map(([name, entry]) => {
        const table = catalog.tables.get(name);
        return [name, table ? respellTable(entry, table, warnings) : entry];
      }),
    ),
  };
}

function readVersion(version: unknown): typeof STATISTICS_VERSION {
  if ([undefined, null, STATISTICS_VERSION, String(STATISTICS_VERSION)].some((known) => known === version))
    return STATISTICS_VERSION;
  return refuse('statistics.version', `${STATISTICS_VERSION}, the only version that this release reads`, version);
}

function fromText(input: unknown, path: string): unknown {
  if (typeof input !== 'string') return input;
  try {
    return JSON.parse(input.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as SyntaxError).message}`);
  }
}

const readHistogram: Reader<HistogramDocument> = (input, path) => {
  const histogram = fromText(input, path);
  if (!isObject(histogram)) return refuse(path, 'an object', histogram);
  const type = histogram['histogram-type'];
  if (type !== 'singleton' && type !== 'equi-height') {
    return refuse(`${path}.histogram-type`, "'singleton' or 'equi-height'", type);
  }
  const width = type === 'singleton' ? 2 : 4;
  const readBucket: Reader<Sample[]> = (item, at) => {
    const bucket = list(scalar)(item, at);
    if (bucket.length !== width) refuse(at, `a list of ${width} items`, item);
    fraction(bucket[width / 2], `${at}[${width / 2}]`);
    if (width === 4) count(bucket[3], `${at}[3]`);
    return bucket;
  };
  const details = Object.entries(histogram).filter(([, value]) => typeof value !== 'object');
  return {
    ...Object.fromEntries(details),
    'histogram-type': type,
    buckets: list(readBucket)(histogram.buckets, `${path}.buckets`),
    'null-values': fraction(histogram['null-values'] ?? 0, `${path}.null-values`),
  };
};

const readKey: Reader<Sample[]> = (input, path) =>
  Array.isArray(input) ? list(scalar)(input, path) : [scalar(input, path)];

const storageFields = {
  rows: count,
  pages: count,
  cached: fraction,
  indexes: named(fields({ distinct: list(count), leafPages: count, cached: fraction, samples: list(readKey) })),
};

const readRoot = fields({
  version: readVersion,
  tables: named(
    fields({
      ...storageFields,
      columns: named(fields({ distinct: count, nulls: count, samples: list(scalar), histogram: readHistogram })),
      partitions: named(fields(storageFields)),
    }),
  ),
});

function respellTable(entry: TableDocument, table: Table, warnings: Warnings): TableDocument {
  const owner = `table '${table.name}'`;
  const indexNames = table.indexes.map((index) => index.name);
  // InnoDB's statistics also list the indexes that it adds for itself.
  indexNames.push('GEN_CLUST_INDEX', 'FTS_DOC_ID_INDEX');
  const withIndexes = <T extends StorageDocument>(storage: T): T =>
    storage.indexes ? { ...storage, indexes: respell(storage.indexes, indexNames, 'index', owner, warnings) } : storage;
  const columnNames = table.columns.map((column) => column.name);
  const partitionNames = (table.partitioning?.partitions ?? []).flatMap(({ name, subpartitions }) => [
    name,
    ...subpartitions,
  ]);
  const partitions = Object.entries(respell(entry.partitions ?? {}, partitionNames, 'partition', owner, warnings));
  return {
    ...withIndexes(entry),
    ...(entry.columns && { columns: respell(entry.columns, columnNames, 'column', owner, warnings) }),
    ...(entry.partitions && {
      partitions: Object.fromEntries(partitions.map(([name, storage]) => [name, withIndexes(storage)])),
    }),
  };
}

/** Unknown names are kept, since a what-if may yet create them. */
function respell<T>(
  record: Readonly<Record<string, T>>,
  known: readonly string[],
  noun: string,
  owner: string,
  warnings: Warnings,
): Record<string, T> {
  const exact = new Set(known);
  const byLowerCase = new Map(known.map((name) => [name.toLowerCase(), name]));
  return Object.fromEntries(
    Object.entries(record).map(([name, entry]) => {
      const spelling = exact.has(name) ? name : byLowerCase.get(name.toLowerCase());
      if (spelling === undefined) {
        const message = `The statistics describe ${noun} '${name}', which ${owner} does not have`;
        warnings.add('unknown-statistics', message + didYouMean(name, known));
      }
      return [spelling ?? name, entry];
    }),
  );
}
