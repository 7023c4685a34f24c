// What is known of a column's values, whatever indexes it has.
import type { Column, Table } from '../../catalog/catalog.js';
import type { Dataset } from '../../dataset/dataset.js';
import { type ColumnDocument, entryOf, type StatisticsDocument } from '../../statistics/document.js';
import { sampleValue } from '../../statistics/points.js';
import type { TableStatistics } from '../../statistics/statistics.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';

export interface Evidence {
  readonly document?: StatisticsDocument;
  readonly dataset?: Dataset;
}

export interface ColumnSamples {
  /** Each stands for an equal share of the rows that `nullShare` leaves. Empty if nothing is known. */
  readonly values: readonly Value[];
  readonly nullShare: number;
  readonly distinct: number;
}

const DATASET_SAMPLES = 256;
/** Stepping by this share of the rows spreads evenly, and falls in step with no pattern in them. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
const GUESSED_ROWS_PER_VALUE = 10;

const parsedSamples = new WeakMap<ColumnDocument, WeakMap<SqlType, Value[]>>();

function documentValues(entry: ColumnDocument, type: SqlType): Value[] {
  let byType = parsedSamples.get(entry);
  if (!byType) parsedSamples.set(entry, (byType = new WeakMap()));
  let values = byType.get(type);
  if (!values) {
    values = (entry.samples ?? []).map((sample) => sampleValue(sample, type)).filter((value) => value !== undefined);
    byType.set(type, values);
  }
  return values;
}

function datasetValues(dataset: Dataset, table: Table, column: Column): Value[] {
  const data = dataset.table(table);
  const { rowCount } = data;
  if (rowCount === 0 || column.generated) return [];
  const read = data.reader(column.ordinal);
  return rowCount <= DATASET_SAMPLES
    ? Array.from({ length: rowCount }, (_, rowId) => read(rowId))
    : Array.from({ length: DATASET_SAMPLES }, (_, at) => read(Math.floor(((at * GOLDEN_SECTION) % 1) * rowCount)));
}

function guessDistinct(table: Table, column: Column, values: readonly Value[], statistics: TableStatistics): number {
  const leading = table.indexes.find((index) => index.kind === 'btree' && index.parts[0].column === column);
  if (leading) return statistics.rows / statistics.rowsPerKey(leading, 1);
  if (column.type.kind === 'enum') return column.type.members.length;
  const seen = new Set(values.map(String)).size;
  return seen > 0 && seen <= values.length / 2 ? seen : statistics.rows / GUESSED_ROWS_PER_VALUE;
}

export function columnSamples(
  { document, dataset }: Evidence,
  table: Table,
  column: Column,
  statistics: TableStatistics,
): ColumnSamples {
  const described = entryOf(document?.tables, table.name);
  const entry = entryOf(described?.columns, column.name);
  const describedRows = Math.max(1, described?.rows ?? statistics.rows);
  const sampled = entry ? documentValues(entry, column.type) : [];
  const counted = sampled.length === 0 && dataset ? datasetValues(dataset, table, column) : [];
  const values = counted.length > 0 ? counted : sampled;
  const stated = entry?.distinct;
  // A nearly unique column gains values as its table is scaled.
  const growth = stated !== undefined && stated > describedRows / 2 ? statistics.rows / describedRows : 1;
  return {
    values,
    nullShare: counted.length > 0 ? 0 : Math.min(1, (entry?.nulls ?? 0) / describedRows),
    distinct: Math.max(1, stated === undefined ? guessDistinct(table, column, values, statistics) : stated * growth),
  };
}
