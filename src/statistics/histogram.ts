import { COERCIBILITY, coercibilityOf } from '../values/coercibility.js';
import { doubleReader } from '../values/convert.js';
import { decodeText } from '../values/encoding.js';
import { memberText } from '../values/members.js';
import { storeValue, type Fit } from '../values/store.js';
import { DAY, SECOND, startOfDay } from '../values/temporal.js';
import { classOf, collationOf, hasDate, isMemberType, LONGBLOB, temporalType } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Value } from '../values/value.js';
import type { HistogramDocument, Sample } from './document.js';
import { boundary, pointMapper, sampleValue, secondsOf, type Point } from './points.js';
import type { Histogram } from './statistics.js';

/** MySQL keeps and compares only this many characters. */
const LONGEST_STRING = 42;
/** Eight bytes of sort key hold this many two-byte weights. */
const WEIGHTS_COMPARED = 4;
const SECONDS_A_DAY = DAY / SECOND;

export interface Bucket<T> {
  readonly low: T;
  readonly high: T;
  /** The fractions of all rows that lie in earlier buckets, and in those and this one. */
  readonly before: number;
  readonly through: number;
  readonly distinct: number;
}

function boundValue(bound: Sample, type: SqlType): Value | undefined {
  if (isMemberType(type) && typeof bound === 'number') return bound === 0 ? '' : memberText(type, Math.trunc(bound));
  const encoded = typeof bound === 'string' ? /^base64:type\d+:(.*)$/s.exec(bound)?.[1] : undefined;
  if (encoded === undefined) return sampleValue(bound, type);
  const bytes = Buffer.from(encoded, 'base64').toString('latin1');
  return type.kind === 'string' ? decodeText(bytes, type.collation.charset) : storeValue(bytes, LONGBLOB, type).value;
}

/** Undefined if some bound is no value of the type, as after a change of the column's type. */
export function bucketsOf(document: HistogramDocument, type: SqlType): Bucket<Value>[] | undefined {
  const singleton = document['histogram-type'] === 'singleton';
  const buckets: Bucket<Value>[] = [];
  for (const bucket of document.buckets) {
    const low = boundValue(bucket[0], type) ?? null;
    const high = singleton ? low : (boundValue(bucket[1], type) ?? null);
    if (low === null || high === null) return undefined;
    const before = buckets.at(-1)?.through ?? 0;
    const through = Math.max(before, Number(bucket[singleton ? 1 : 2]));
    buckets.push({ low, high, before, through, distinct: singleton ? 1 : Math.max(1, Number(bucket[3])) });
  }
  return buckets;
}

function histogramPoints(type: SqlType): (value: Value) => Point {
  if (hasDate(type)) return (value) => secondsOf(value as Integer);
  if (type.kind === 'time') return Number;
  return type.kind === 'decimal' ? doubleReader(type) : pointMapper(type, LONGEST_STRING);
}

/** How far `point` lies from `low` towards `high`, judged by the first weights at which they differ. */
function textFraction(low: string, high: string, point: string): number {
  let shared = 0;
  while (shared < low.length && low[shared] === high[shared] && low[shared] === point[shared]) shared++;
  const leading = (key: string): number => {
    let number = 0;
    for (let at = shared; at < shared + WEIGHTS_COMPARED; at++) number = number * 65536 + (key.charCodeAt(at) || 0);
    return number;
  };
  return ratio(leading(point) - leading(low), leading(high) - leading(low));
}

const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

const USABLE_FITS: ReadonlySet<Fit> = new Set(['exact', 'rounded-up', 'rounded-down']);

/** Answers as MySQL's histograms do. A singleton histogram is the case where every bucket holds one value. */
export class ColumnHistogram implements Histogram {
  readonly distinctValues: number;
  private readonly buckets: readonly Bucket<Point>[];
  private readonly toPoint: (value: Value) => Point;

  constructor(
    buckets: readonly Bucket<Value>[],
    readonly nullFraction: number,
    private readonly type: SqlType,
  ) {
    const toPoint = (this.toPoint = histogramPoints(type));
    this.buckets = buckets.map((bucket) => ({ ...bucket, low: toPoint(bucket.low), high: toPoint(bucket.high) }));
    this.distinctValues = buckets.reduce((sum, bucket) => sum + bucket.distinct, 0);
  }

  equalTo(value: Value, type: SqlType): number | undefined {
    const point = this.pointOf(value, type);
    if (point === undefined) return undefined;
    const bucket = this.firstBucket((high) => high < point);
    return bucket && bucket.low <= point ? (bucket.through - bucket.before) / bucket.distinct : 0;
  }

  lessThan(value: Value, type: SqlType): number | undefined {
    const point = isMemberType(this.type) ? undefined : this.pointOf(value, type);
    if (point === undefined) return undefined;
    const bucket = this.firstBucket((high) => high < point);
    if (!bucket) return 1 - this.nullFraction;
    const share = bucket.low < point ? this.shareBelow(bucket, point, type) : 0;
    return bucket.before + (bucket.through - bucket.before) * share;
  }

  greaterThan(value: Value, type: SqlType): number | undefined {
    const point = isMemberType(this.type) ? undefined : this.pointOf(value, type);
    if (point === undefined) return undefined;
    const bucket = this.firstBucket((high) => high <= point);
    if (!bucket) return 0;
    const atMost = classOf(this.type) === 'integer' ? (point as number) + 1 : point;
    const share = point < bucket.low ? 1 : 1 - this.shareBelow(bucket, atMost, type);
    return Math.max(0, 1 - this.nullFraction - bucket.through + (bucket.through - bucket.before) * share);
  }

  private firstBucket(isPassed: (high: Point) => boolean): Bucket<Point> | undefined {
    const { buckets } = this;
    return buckets[boundary(0, buckets.length, (at) => isPassed(buckets[at].high))];
  }

  private shareBelow({ low, high }: Bucket<Point>, point: Point, constantType: SqlType): number {
    if (typeof low === 'string') return textFraction(low, high as string, point as string);
    const width = (high as number) - low;
    if (classOf(this.type) === 'integer') return ((point as number) - low) / (width + 1);
    const byDay = hasDate(this.type) && (this.type.kind === 'date' || constantType.kind === 'date');
    if (!byDay) return ratio((point as number) - low, width);
    const days = Math.floor((point as number) / SECONDS_A_DAY) - Math.floor(low / SECONDS_A_DAY);
    return Math.min(1, ratio(days * SECONDS_A_DAY, width));
  }

  private pointOf(value: Value, from: SqlType): Point | undefined {
    const { type } = this;
    if (value === null) return undefined;
    if (type.kind === 'string') {
      // A plain literal has taken the column's collation by the time MySQL asks.
      const comparable = collationOf(from) === type.collation || coercibilityOf(from) > COERCIBILITY.column;
      return typeof value === 'string' && comparable ? this.toPoint(value) : undefined;
    }
    if (type.kind === 'decimal' || type.kind === 'float') return doubleReader(from)(value);
    const stored = storeValue(value, from, hasDate(type) ? temporalType('datetime', 6) : type);
    if (!USABLE_FITS.has(stored.fit)) return classOf(type) === 'integer' ? doubleReader(from)(value) : undefined;
    return this.toPoint(type.kind === 'date' ? startOfDay(stored.value as Integer) : stored.value);
  }
}
