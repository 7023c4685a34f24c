// Gathers what a table's statistics say about one column.
import type { Column, KeyPart } from '../catalog/catalog.js';
import { Distribution, type Anchor } from './distribution.js';
import type { ColumnDocument, Sample } from './document.js';
import { bucketsOf } from './histogram.js';
import { comparePoints, pointMapper, sampleValue, type Point } from './points.js';

export type PartShape = Pick<KeyPart, 'column' | 'prefix'>;

export interface ColumnSources {
  readonly rows: number;
  readonly entry?: ColumnDocument;
  /** From the samples of an index that starts with the column: NULLs included, at evenly spaced ranks. */
  readonly leading?: readonly Sample[];
  /** From the samples of an index that holds it in a later part, which amount to a random sample. */
  readonly scattered?: readonly Sample[];
  /** NULL counts as one. */
  readonly distinct?: number;
}

export interface ColumnSpread {
  readonly distribution: Distribution;
  readonly source: 'samples' | 'histogram';
}

/** Undefined in place of each sample that is no value of the column. */
export function samplePoints(
  samples: readonly (Sample | undefined)[],
  { column, prefix }: PartShape,
): (Point | null | undefined)[] {
  const toPoint = pointMapper(column.type, prefix);
  return samples.map((sample) => {
    const value = sampleValue(sample, column.type);
    return value === null || value === undefined ? value : toPoint(value);
  });
}

/** The rank of sample number `at` of `samples` that are evenly spaced over `rows` rows. */
export const sampleRank = (at: number, samples: number, rows: number): number =>
  samples > 1 ? Math.round((at * Math.max(0, rows - 1)) / (samples - 1)) : 0;

const sortedPoints = (samples: readonly Sample[] | undefined, part: PartShape): (Point | null)[] =>
  samplePoints(samples ?? [], part)
    .filter((point) => point !== undefined)
    .sort(comparePoints);

const spaced = (points: readonly (Point | null)[], firstRank: number, rows: number): Anchor[] =>
  points.flatMap((point, at) =>
    point === null ? [] : [{ point, rank: firstRank + sampleRank(at, points.length, rows - firstRank) }],
  );

function nullRows(column: Column, { rows, entry }: ColumnSources, keys: readonly (Point | null)[]): number {
  if (!column.nullable) return 0;
  if (entry?.nulls !== undefined) return Math.min(rows, entry.nulls);
  if (entry?.histogram) return Math.round((entry.histogram['null-values'] ?? 0) * rows);
  const sampled = keys.filter((point) => point === null).length;
  if (sampled === 0 || sampled === keys.length) return sampled && rows;
  return (sampleRank(sampled - 1, keys.length, rows) + 1 + sampleRank(sampled, keys.length, rows)) / 2;
}

export function columnSpread(part: PartShape, sources: ColumnSources): ColumnSpread | undefined {
  const { column, prefix } = part;
  const { rows, entry } = sources;
  const own = sortedPoints(entry?.samples, part).filter((point) => point !== null);
  const buckets = (entry?.histogram && bucketsOf(entry.histogram, column.type)) ?? [];
  const better = own.length > 0 || buckets.length > 0;
  const keys = sortedPoints(sources.leading ?? (better ? undefined : sources.scattered), part);
  const nulls = nullRows(column, sources, keys);
  if (!better && keys.length === 0 && nulls < rows) return undefined;

  const toPoint = pointMapper(column.type, prefix);
  const bounds = buckets.flatMap(({ low, high, before, through }) => [
    { point: toPoint(low), rank: nulls + Math.round(before * rows) },
    { point: toPoint(high), rank: nulls + Math.max(Math.round(before * rows), Math.round(through * rows) - 1) },
  ]);
  const counted = sources.distinct === undefined ? undefined : sources.distinct - Number(nulls > 0);
  const distribution = new Distribution({
    rows,
    nulls,
    distinct: counted ?? (buckets.reduce((sum, bucket) => sum + bucket.distinct, 0) || undefined),
    anchors: [spaced(keys, 0, rows), spaced(own, nulls, rows), bounds].map((anchors) =>
      anchors.filter(({ rank }) => rank >= Math.floor(nulls) && rank < rows),
    ),
    discrete: column.type.kind !== 'float',
  });
  return { distribution, source: keys.length + own.length === 0 && buckets.length > 0 ? 'histogram' : 'samples' };
}
