// Partition pruning: range analysis on an imaginary index of the partitioning, then the subpartitioning columns.
import type { Column, KeyPart, Partitioning, Table } from '../catalog/catalog.js';
import { leafCount, leavesPerPartition } from '../catalog/partitions.js';
import type { Constants } from '../expressions/constants.js';
import type { Expr, Relation } from '../expressions/expression.js';
import { DEFAULT_SETTINGS, type Settings } from '../settings/settings.js';
import { UNLIMITED } from '../support/budget.js';
import { keyBytes } from '../values/type-info.js';
import type { Row } from '../values/value.js';
import { deriveRanges } from './derive.js';
import { following, isPoint, type PartSet } from './intervals.js';
import { SchemeMap } from './partition-intervals.js';
import type { IndexSets } from './restriction.js';

/** Receives partition numbers (undefined for all) and what is left of the set after the scheme's columns. */
type Found = (numbers: readonly number[] | undefined, rest: PartSet | undefined) => void;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, number) => number);

const partOn = (column: Column): KeyPart => ({ column, descending: false, bytes: keyBytes(column.type) });

/** `set` is on the column after those that `fixed` has values for. */
function visitScheme(map: SchemeMap, set: PartSet, fixed: Row, found: Found): void {
  const isLast = fixed.length + 1 === map.scheme.columns.length;
  for (const each of set.intervals) {
    const values = each.low && isPoint(each, set.compare) ? [...fixed, each.low.value] : undefined;
    const next = following(set, each);
    if (each.low?.unknown || each.high?.unknown) found(undefined, each.next);
    else if (values && isLast) found(map.ofValues(values), each.next);
    else if (values && next) visitScheme(map, next, values, found);
    else found(map.ofInterval(fixed, each), each.next);
  }
}

class Pruner {
  private readonly main: SchemeMap;
  private readonly sub: SchemeMap | undefined;

  constructor(private readonly partitioning: Partitioning) {
    const { scheme, subscheme } = partitioning;
    this.main = new SchemeMap(partitioning, scheme);
    this.sub = subscheme && new SchemeMap(partitioning, subscheme);
  }

  leavesOf([set]: IndexSets, leaves = new Set<number>()): Set<number> {
    const width = leavesPerPartition(this.partitioning);
    const add: Found = (partitions = upTo(this.partitioning.partitions.length), rest) => {
      const within = this.subpartitionsOf(rest);
      for (const partition of partitions) for (const at of within) leaves.add(partition * width + at);
    };
    if (set?.part === 0) visitScheme(this.main, set, [], add);
    else add(undefined, set);
    return leaves;
  }

  private subpartitionsOf(set: PartSet | undefined): Iterable<number> {
    const all = upTo(leavesPerPartition(this.partitioning));
    if (!this.sub || set?.part !== this.main.scheme.columns.length) return all;
    const kept = new Set<number>();
    visitScheme(this.sub, set, [], (numbers = all) => numbers.forEach((number) => kept.add(number)));
    return kept;
  }
}

/** The leaves, ascending, that can hold a row meeting the condition. `named` are those of a PARTITION clause. */
export function prunePartitions(
  { partitioning }: Table,
  relation: Relation,
  condition: Expr | undefined,
  constants: Constants,
  named?: readonly number[],
  settings: Settings = DEFAULT_SETTINGS,
): readonly number[] {
  if (!partitioning) return [];
  const allowed = named ?? upTo(leafCount(partitioning));
  const columns = partitioning.scheme.columns.concat(partitioning.subscheme?.columns ?? []);
  if (!condition || columns.some(({ type }) => type.kind === 'enum' || type.kind === 'geometry')) return allowed;
  const restriction = deriveRanges(condition, {
    relation,
    keys: [columns.map(partOn)],
    constants,
    outerJoined: false,
    keepLaterParts: true,
    maxBytes: settings.range_optimizer_max_mem_size,
    budget: UNLIMITED,
  });
  if (typeof restriction === 'string') return restriction === 'impossible' ? [] : allowed;

  const pruner = new Pruner(partitioning);
  const kept = [[restriction.sets], ...restriction.merges].map((branches) =>
    branches.reduce((leaves, sets) => pruner.leavesOf(sets, leaves), new Set<number>()),
  );
  return allowed.filter((leaf) => kept.every((leaves) => leaves.has(leaf)));
}
