// Statistics from rows: the figures that planning asks a dataset for, and the whole document.
import type { Catalog, Column, Index, Table } from '../catalog/catalog.js';
import { sampleRank } from '../statistics/column-evidence.js';
import {
  STATISTICS_VERSION,
  type ColumnDocument,
  type IndexDocument,
  type Sample,
  type StatisticsDocument,
  type StorageDocument,
  type TableDocument,
} from '../statistics/document.js';
import type { Measured } from '../statistics/measured.js';
import { afterRandomInserts, allocatedPages, estimateLeafPages } from '../statistics/page-layout.js';
import { sliceCharacters } from '../values/encoding.js';
import { resultValue } from '../values/format.js';
import { isBlobLike } from '../values/type-info.js';
import type { Dataset } from './dataset.js';
import type { StoredDataset } from './image.js';
import { nullCodeOf } from './layout.js';
import { sortRows } from './sort-rows.js';
import type { StoredTable } from './stored-table.js';
import { ifEvaluable, measuresOf } from './table-measures.js';

const INDEX_SAMPLES = 257;
const COLUMN_SAMPLES = 101;

/** Each figure is counted once, and kept with the dataset. */
export const measure = (dataset: Dataset): Measured => ({ of: (table) => measuresOf(table, dataset.table(table)) });

/** The statistics that the rows would have in a freshly loaded, fully cached InnoDB table. */
export const computeStatistics = (catalog: Catalog, dataset: StoredDataset): StatisticsDocument => ({
  version: STATISTICS_VERSION,
  tables: byName(catalog.tables.values(), (table) => describeTable(table, dataset.table(table))),
});

/** Leaves out the items that cannot be evaluated. */
function byName<T extends { readonly name: string }, Entry>(
  items: Iterable<T>,
  describe: (item: T) => Entry,
): Record<string, Entry> {
  const entries = [...items].map((item) => [item.name, ifEvaluable(() => describe(item))] as const);
  return Object.fromEntries(entries.flatMap(([name, entry]) => (entry === undefined ? [] : [[name, entry]])));
}

function evenlySpaced(rowIds: Uint32Array, wanted: number): number[] {
  const length = Math.min(wanted, rowIds.length);
  return Array.from({ length }, (_, at) => rowIds[sampleRank(at, length, rowIds.length)]);
}

function sampleOf(data: StoredTable, rowId: number, column: Column, prefix?: number): Sample {
  const value = data.reader(column.ordinal)(rowId);
  if (column.type.kind === 'float') return value as number | null;
  return resultValue(typeof value === 'string' && prefix ? sliceCharacters(value, 0, prefix) : value, column.type);
}

function indexSamples(data: StoredTable, index: Index): Sample[][] | undefined {
  if (index.multiValued) return undefined;
  const ascending = ({ column, prefix }: Index['parts'][number]) => ({
    keys: data.column(column.ordinal).sortKeys(prefix).keys,
    descending: false,
  });
  const rowIds = index.parts.some((part) => part.descending)
    ? sortRows(index.parts.map(ascending), data.rowCount)
    : data.index(index).rowIds;
  return evenlySpaced(rowIds, INDEX_SAMPLES).map((rowId) =>
    index.parts.map(({ column, prefix }) => sampleOf(data, rowId, column, prefix)),
  );
}

/** Such an index only ever grows at its end, which leaves its pages full. */
const followsRowOrder = (data: StoredTable, index: Index): boolean =>
  data.index(index).rowIds.every((rowId, position) => rowId === position);

function describeColumn(data: StoredTable, column: Column): ColumnDocument {
  const { keys } = data.column(column.ordinal).sortKeys();
  const sorted = sortRows([{ keys, descending: false }], data.rowCount);
  const nullCode = nullCodeOf(keys);
  const present = sorted.filter((rowId) => keys[rowId] !== nullCode);
  return {
    distinct: present.reduce(
      (count, rowId, at) => count + Number(at === 0 || keys[rowId] !== keys[present[at - 1]]),
      0,
    ),
    nulls: sorted.length - present.length,
    samples: evenlySpaced(present, COLUMN_SAMPLES).map((rowId) => sampleOf(data, rowId, column)),
  };
}

function describeTable(table: Table, data: StoredTable): TableDocument {
  const measures = measuresOf(table, data);
  const btrees = table.indexes.filter((index) => index.kind === 'btree');
  const describeLeaf = (rows: number, leaf: number): StorageDocument => {
    const leafPages = (index?: Index): number =>
      estimateLeafPages(table, index, rows, (column, prefix) => measures.meanBytes(column, prefix) ?? 0);
    const describeIndex = (index: Index): IndexDocument => ({
      distinct: index.extendedParts.map((_, at) => measures.distinctByLeaf(index, at + 1)[leaf]),
      leafPages: followsRowOrder(data, index) ? leafPages(index) : afterRandomInserts(leafPages(index)),
      cached: 1,
      ...(!table.partitioning && { samples: indexSamples(data, index) }),
    });
    return { rows, pages: allocatedPages(leafPages()), cached: 1, indexes: byName(btrees, describeIndex) };
  };
  const leaves = measures.leafRows().map(describeLeaf);
  const sampled = table.columns.filter((column) => column.visibility !== 'hidden' && !isBlobLike(column.type));
  const columns = byName(sampled, (column) => describeColumn(data, column));
  if (!table.partitioning) return { ...leaves[0], columns };
  const names = table.partitioning.partitions.flatMap(({ name, subpartitions }) =>
    subpartitions.length > 0 ? subpartitions : [name],
  );
  return {
    rows: data.rowCount,
    pages: leaves.reduce((pages, leaf) => pages + (leaf.pages ?? 0), 0),
    partitions: Object.fromEntries(names.map((name, leaf) => [name, leaves[leaf]])),
    indexes: byName(btrees, (index) => ({ samples: indexSamples(data, index) })),
    columns,
  };
}
