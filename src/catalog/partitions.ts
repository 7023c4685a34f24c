/**
 * Where rows go in a partitioned table. A scheme turns the values of its `columns` into a key: the one result of its
 * expression, or else those values themselves. The key then picks a partition.
 */
import { compile } from '../expressions/compile.js';
import { comparatorFor, hashKeyFor } from '../values/compare.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Row, Value } from '../values/value.js';
import type { Partitioning, PartitionScheme } from './catalog.js';
import { hashKeyColumns } from './key-hash.js';
import { sameName } from './names.js';

/** A RANGE bound or a key. `undefined` stands for MAXVALUE. */
type Bound = readonly (Value | undefined)[];

/** From a scheme's key to a partition's number; undefined if no partition takes it. */
export type PartitionFinder = (key: Row) => number | undefined;

export const leavesPerPartition = (partitioning: Partitioning): number => partitioning.subscheme?.count ?? 1;

export const leafCount = (partitioning: Partitioning): number =>
  partitioning.partitions.length * leavesPerPartition(partitioning);

/** By leaf number, as EXPLAIN prints them: `p0`, or `p0_p0sp1` for a subpartition. */
export function leafNames({ partitions, subscheme }: Partitioning): string[] {
  return partitions.flatMap(({ name, subpartitions }) =>
    subscheme ? subpartitions.map((subpartition) => `${name}_${subpartition}`) : [name],
  );
}

/** The leaves that a name in a PARTITION clause selects; none if there is no such partition or subpartition. */
export function leavesNamed(partitioning: Partitioning, name: string): number[] {
  const width = leavesPerPartition(partitioning);
  for (const [number, partition] of partitioning.partitions.entries()) {
    if (sameName(partition.name, name)) return Array.from({ length: width }, (_, at) => number * width + at);
    const at = partition.subpartitions.findIndex((subpartition) => sameName(subpartition, name));
    if (at >= 0) return [number * width + at];
  }
  return [];
}

export const keyTypes = ({ expr, columns }: PartitionScheme): SqlType[] =>
  expr ? [expr.type] : columns.map((column) => column.type);

/** From the values of `scheme.columns`, in that order, to the scheme's key. */
export function keyEvaluator({ expr, columns }: PartitionScheme): (values: Row) => Row {
  if (!expr) return (values) => values;
  let current: Row = [];
  const evaluate = compile(expr, {
    column({ ordinal }) {
      const position = columns.findIndex((column) => column.ordinal === ordinal);
      return () => current[position];
    },
  });
  return (values) => {
    current = values;
    return [evaluate()];
  };
}

/** Orders keys and bounds over the parts that both have. NULL is lowest. */
export function boundComparator(scheme: PartitionScheme): (a: Bound, b: Bound) => number {
  const comparators = keyTypes(scheme).map(comparatorFor);
  return (a, b) => {
    for (let at = 0; at < Math.min(a.length, b.length); at++) {
      const left = a[at];
      const right = b[at];
      if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined);
      const order = comparators[at](left, right);
      if (order !== 0) return order;
    }
    return 0;
  };
}

/** The same text exactly for keys that compare equal. */
export function tupleKeyFor(scheme: PartitionScheme): (key: Row) => string {
  const hashKeys = keyTypes(scheme).map(hashKeyFor);
  return (key) => JSON.stringify(key.map((value, at) => (value === null ? null : String(hashKeys[at](value)))));
}

/** For `partitioning.scheme`, or for its `subscheme`, where it gives the number within the partition. */
export function partitionFinder({ partitions }: Partitioning, scheme: PartitionScheme): PartitionFinder {
  switch (scheme.method) {
    case 'range':
      return rangeFinder(
        partitions.map(({ lessThan = [] }) => lessThan),
        scheme,
      );
    case 'list': {
      const keyOf = tupleKeyFor(scheme);
      const numbers = new Map(
        partitions.flatMap(({ values = [] }, number) => values.map((key) => [keyOf(key), number] as const)),
      );
      return (key) => numbers.get(keyOf(key));
    }
    case 'hash':
      return ([value]) =>
        hashedPartition(value === null ? -(2n ** 63n) : BigInt.asIntN(64, BigInt(value as Integer)), scheme);
    case 'key': {
      const types = keyTypes(scheme);
      return (key) => hashedPartition(hashKeyColumns(key, types), scheme);
    }
  }
}

function rangeFinder(bounds: readonly Bound[], scheme: PartitionScheme): PartitionFinder {
  const compare = boundComparator(scheme);
  return (key) => {
    let low = 0;
    for (let high = bounds.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compare(key, bounds[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    return low < bounds.length ? low : undefined;
  };
}

function hashedPartition(hash: bigint, { linear, count }: PartitionScheme): number {
  if (!linear) return Math.abs(Number(hash % BigInt(count)));
  const bits = 32 - Math.clz32(count - 1);
  const number = Number(BigInt.asUintN(bits, hash));
  return number < count ? number : number - 2 ** (bits - 1);
}

/** From a whole row, by column ordinal, to its leaf; undefined if no partition takes it. */
export function leafFinder(partitioning: Partitioning): (row: Row) => number | undefined {
  const finderFor = (scheme: PartitionScheme) => {
    const keyOf = keyEvaluator(scheme);
    const find = partitionFinder(partitioning, scheme);
    return (row: Row) => find(keyOf(scheme.columns.map((column) => row[column.ordinal])));
  };
  const { scheme, subscheme } = partitioning;
  const partitionOf = finderFor(scheme);
  if (!subscheme) return partitionOf;
  const subpartitionOf = finderFor(subscheme);
  return (row) => {
    const partition = partitionOf(row);
    return partition === undefined ? undefined : partition * subscheme.count + (subpartitionOf(row) ?? 0);
  };
}
