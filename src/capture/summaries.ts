// Turns sampled rows into the samples and counts of a statistics document.
import type { Column, Index, Table } from '../catalog/catalog.js';
import { type PartShape, samplePoints, sampleRank } from '../statistics/column-evidence.js';
import type { ColumnDocument, Sample } from '../statistics/document.js';
import { comparePoints, type Point } from '../statistics/points.js';
import { sliceCharacters } from '../values/encoding.js';
import { isBinaryString } from '../values/type-info.js';
import type { RowSample } from './sampling.js';

const INDEX_SAMPLES = 257;
const COLUMN_SAMPLES = 101;

interface Key {
  readonly samples: Sample[];
  readonly points: readonly (Point | null)[];
}

function cut(sample: Sample, { column, prefix }: PartShape): Sample {
  if (prefix === undefined || typeof sample !== 'string') return sample;
  return isBinaryString(column.type) ? sample.slice(0, 2 + 2 * prefix) : sliceCharacters(sample, 0, prefix);
}

function compareKeys(a: Key, b: Key): number {
  for (let at = 0; at < a.points.length; at++) {
    const order = comparePoints(a.points[at], b.points[at]);
    if (order !== 0) return order;
  }
  return 0;
}

/** In MySQL's order. A row with a value that MySQL would not hold, such as an invalid date, is left out. */
function sortedKeys({ columns, rows }: RowSample, parts: readonly PartShape[]): Key[] {
  const samples = parts.map((part) => {
    const at = columns.indexOf(part.column);
    return rows.map((row) => cut(row[at], part));
  });
  const points = parts.map((part, at) => samplePoints(samples[at], part));
  return rows
    .map((_, row) => ({ samples: samples.map((each) => each[row]), points: points.map((each) => each[row]) }))
    .filter((key): key is { samples: Sample[]; points: (Point | null)[] } => !key.points.includes(undefined))
    .sort(compareKeys);
}

function evenlySpaced(keys: readonly Key[], wanted: number): Sample[][] {
  const length = Math.min(wanted, keys.length);
  return Array.from({ length }, (_, at) => keys[sampleRank(at, length, keys.length)].samples);
}

/** Haas and Stokes's estimate: the more values were seen only once, the more remain unseen. */
function estimateDistinct(keys: readonly Key[], sampledShare: number): number {
  let [seen, seenOnce] = [0, 0];
  for (let start = 0, end = 1; start < keys.length; start = end++) {
    while (end < keys.length && compareKeys(keys[start], keys[end]) === 0) end++;
    seen++;
    if (end - start === 1) seenOnce++;
  }
  return seen === 0 ? 0 : Math.round(seen / (1 - ((1 - sampledShare) * seenOnce) / keys.length));
}

const isMisrepresented = (table: Table, column: Column, { method }: RowSample): boolean =>
  method === 'start' && table.primaryKey?.parts[0].column === column;

export function summariseIndex(table: Table, index: Index, sample: RowSample): Sample[][] | undefined {
  const isSampled = index.kind === 'btree' && index.parts.every(({ column }) => sample.columns.includes(column));
  if (!isSampled || isMisrepresented(table, index.parts[0].column, sample)) return undefined;
  return evenlySpaced(sortedKeys(sample, index.parts), INDEX_SAMPLES);
}

export function summariseColumn(table: Table, column: Column, sample: RowSample, tableRows: number): ColumnDocument {
  if (isMisrepresented(table, column, sample)) return {};
  const keys = sortedKeys(sample, [{ column }]);
  const present = keys.filter(({ points }) => points[0] !== null);
  const share = sample.method === 'whole' ? 1 : Math.min(1, sample.rows.length / tableRows);
  // InnoDB's own count for an indexed column is better than one from part of the rows.
  const isCounted =
    share < 1 && table.indexes.some(({ kind, parts }) => kind === 'btree' && parts[0].column === column);
  return {
    distinct: isCounted ? undefined : estimateDistinct(present, share),
    nulls: share > 0 ? Math.round((keys.length - present.length) / share) : 0,
    samples: evenlySpaced(present, COLUMN_SAMPLES).flat(),
  };
}
