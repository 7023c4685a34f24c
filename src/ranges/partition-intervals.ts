// The partitions of one scheme that can hold the values of an interval.
import type { Partitioning, PartitionScheme } from '../catalog/catalog.js';
import { boundComparator, keyEvaluator, partitionFinder } from '../catalog/partitions.js';
import { addIntegers, subtractIntegers } from '../values/integer.js';
import { timeOfDay, unpackDatetime } from '../values/temporal.js';
import { hasDate } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Row, Value } from '../values/value.js';
import type { Bound, Interval } from './intervals.js';

/** An interval on one integer column is walked value by value up to this size, or twice the partitions. */
const WALKED_VALUES = 32;

/** Some leading values of a scheme's key. With none, the end is unbounded. */
interface End {
  readonly key: Row;
  readonly open: boolean;
}

const UNBOUNDED: End = { key: [], open: false };

/** A partitioning expression that never falls as its column rises. */
interface Rising {
  /** Different values give different results. */
  readonly strictly: boolean;
  /** Whether all smaller values give a smaller result. */
  isStep(value: Integer): boolean;
  /** It is NULL for dates such as 2020-02-00, which lie between valid ones. */
  readonly hasHoles: boolean;
}

const isMidnight = (value: Integer): boolean => timeOfDay(value) === 0;

function isNewYear(value: Integer): boolean {
  const { month, day } = unpackDatetime(value);
  return month === 1 && day === 1 && isMidnight(value);
}

function risingForm({ expr }: PartitionScheme, type: SqlType): Rising | undefined {
  if (expr?.kind === 'column') return { strictly: true, isStep: () => true, hasHoles: false };
  if (expr?.kind !== 'call' || expr.args[0]?.kind !== 'column' || !hasDate(type)) return undefined;
  if ((expr.name === 'unix_timestamp') !== (type.kind === 'timestamp')) return undefined;
  const strictly = 'fractionDigits' in type && type.fractionDigits === 0;
  switch (expr.name) {
    case 'year':
      return { strictly: false, isStep: isNewYear, hasHoles: false };
    case 'to_days':
      return { strictly: type.kind === 'date', isStep: isMidnight, hasHoles: true };
    case 'to_seconds':
    case 'unix_timestamp':
      return { strictly, isStep: () => strictly, hasHoles: expr.name === 'to_seconds' };
    default:
      return undefined;
  }
}

function isWithinMonth({ low, high }: Interval): boolean {
  if (!low || !high || low.value === null || high.value === null) return false;
  const from = unpackDatetime(low.value as Integer);
  const to = unpackDatetime(high.value as Integer);
  return from.year === to.year && from.month === to.month && from.day > 0;
}

/** Each method gives partition numbers, or undefined where it cannot rule any out. */
export class SchemeMap {
  private readonly keyOf: (values: Row) => Row;
  private readonly find: (key: Row) => number | undefined;
  private readonly compare: ReturnType<typeof boundComparator>;

  constructor(
    private readonly partitioning: Partitioning,
    readonly scheme: PartitionScheme,
  ) {
    this.keyOf = keyEvaluator(scheme);
    this.find = partitionFinder(partitioning, scheme);
    this.compare = boundComparator(scheme);
  }

  /** `values` has one for each of the scheme's columns. */
  ofValues(values: Row): number[] {
    return this.ofKey(this.keyOf(values));
  }

  /** `fixed` holds the values of the columns before the interval's. */
  ofInterval(fixed: Row, interval: Interval): number[] | undefined {
    const { method, expr, columns } = this.scheme;
    const isOrdered = method === 'range' || method === 'list';
    if (isOrdered && !expr) {
      const endAt = (bound: Bound | undefined): End =>
        bound ? { key: [...fixed, bound.value], open: bound.open } : { key: fixed, open: false };
      return this.between(endAt(interval.low), endAt(interval.high));
    }
    if (columns.length > 1) return undefined;
    const rising = isOrdered && risingForm(this.scheme, columns[0].type);
    if (rising) return this.ofRising(rising, interval);
    return columns[0].type.kind === 'integer' ? this.walk(interval) : undefined;
  }

  private ofKey(key: Row): number[] {
    const number = this.find(key);
    return number === undefined ? [] : [number];
  }

  private ofRising(rising: Rising, interval: Interval): number[] {
    const { low, high } = interval;
    const resultAt = (bound: Bound | undefined): Value => (bound ? this.keyOf([bound.value])[0] : null);
    const least = resultAt(low);
    const greatest = resultAt(high);
    const from: End =
      least === null
        ? { key: [null], open: low?.value === null && low.open }
        : { key: [low?.open && rising.strictly ? addIntegers(least as Integer, 1) : least], open: false };
    const to: End =
      greatest === null
        ? UNBOUNDED
        : { key: [greatest], open: high?.open === true && rising.isStep(high.value as Integer) };
    const numbers = this.between(from, to);
    return rising.hasHoles && !isWithinMonth(interval) ? numbers.concat(this.ofKey([null])) : numbers;
  }

  private walk({ low, high }: Interval): number[] | undefined {
    if (!low || !high || low.value === null || high.value === null) return undefined;
    const first = addIntegers(low.value as Integer, Number(low.open));
    const count = Number(subtractIntegers(high.value as Integer, first)) + Number(!high.open);
    if (count > Math.max(WALKED_VALUES, 2 * this.scheme.count)) return undefined;
    return Array.from({ length: count }, (_, step) => this.ofValues([addIntegers(first, step)])).flat();
  }

  private between(from: End, to: End): number[] {
    const { partitions } = this.partitioning;
    const holds = (key: Row): boolean =>
      Math.sign(this.compare(key, from.key)) >= Number(from.open) &&
      Math.sign(this.compare(to.key, key)) >= Number(to.open);
    const meets = (number: number): boolean => {
      const { values, lessThan = [] } = partitions[number];
      if (values) return values.some(holds);
      return this.startsBelow(from, lessThan) && (number === 0 || this.reaches(to, partitions[number - 1].lessThan));
    };
    return [...partitions.keys()].filter(meets);
  }

  private startsBelow({ key, open }: End, bound: readonly (Value | undefined)[]): boolean {
    const order = this.compare(key, bound);
    return order < 0 || (order === 0 && !open && key.length < bound.length);
  }

  private reaches({ key, open }: End, bound: readonly (Value | undefined)[] = []): boolean {
    const order = this.compare(key, bound);
    const restIsMaximum = key.length > 0 && key.length < bound.length && bound[key.length] === undefined;
    return order > 0 || (order === 0 && !open && !restIsMaximum);
  }
}
