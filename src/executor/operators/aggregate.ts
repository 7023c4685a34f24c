import type { Accumulator } from '../../expressions/aggregates/definition.js';
import { accumulatorFor } from '../../expressions/aggregates/registry.js';
import type { Aggregate } from '../../expressions/expression.js';
import type { HashAggregate, StreamAggregate } from '../../plan/operator.js';
import { KeyTable } from '../runtime/key-table.js';
import { KeyTracker, rowReader, typesOf } from '../runtime/keys.js';
import { Allowance } from '../runtime/meter.js';
import { Bookmark, nullComplement, Register, Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';

const ACCUMULATOR_BYTES = 56;

type Group = readonly Accumulator[];

/** The aggregates of one operator. */
interface Totals {
  /** The memory of the groups that are open. */
  readonly allowance: Allowance;
  open(): Group;
  /** Adds the current row to the group. */
  add(group: Group): void;
  /** Makes the group's results current. */
  publish(group: Group): void;
  clear(): void;
}

function compileTotals(aggregates: readonly Aggregate[], scope: Scope): Totals {
  const allowance = new Allowance(scope.meter);
  const makers = aggregates.map((node) => accumulatorFor(node, scope.settings, (bytes) => allowance.take(bytes)));
  const argumentReaders = aggregates.map((node) => rowReader(node.args.map((arg) => scope.field(arg))));
  const results = aggregates.map((node) => scope.provide(scope.storage.result(node)));
  return {
    allowance,
    open: () => makers.map((make) => make()),
    add(group) {
      for (let i = 0; i < group.length; i++) group[i].add(argumentReaders[i]());
    },
    publish(group) {
      for (let i = 0; i < group.length; i++) results[i].set(group[i].result());
    },
    clear() {
      for (const result of results) result.clear();
      allowance.release();
    },
  };
}

export function hashAggregate({ input, groupBy, aggregates }: HashAggregate, scope: Scope, sink: Sink): Run {
  let groups: Group[] = [];
  const source = scope.input(input, () => {
    const number = keys.add(readKey());
    if (number === groups.length) {
      totals.allowance.take(ACCUMULATOR_BYTES * (1 + aggregates.length));
      groups.push(totals.open());
      firstRows.save();
    }
    totals.add(groups[number]);
    return false;
  });
  const key = groupBy.map((expr) => scope.key(expr));
  const readKey = rowReader(key);
  const keys: KeyTable = new KeyTable(typesOf(key), scope.meter);
  const firstRows = new Snapshots(source.registers(), scope.meter);
  const totals = compileTotals(aggregates, scope);
  const yieldGroup = (group: Group, number: number): boolean => {
    scope.meter.step();
    firstRows.restore(number);
    totals.publish(group);
    return sink();
  };
  return () => {
    totals.clear();
    source.run();
    keys.clear();
    const stopped = groups.some(yieldGroup);
    groups = [];
    firstRows.clear();
    totals.allowance.release();
    return stopped;
  };
}

/** With ROLLUP a group is open at each level: `open[n]` is the one that shares the first n GROUP BY items. */
export function streamAggregate(operator: StreamAggregate, scope: Scope, sink: Sink): Run {
  const { groupBy, rollup } = operator;
  const finest = groupBy.length;
  const coarsest = rollup ? 0 : finest;
  const groupLevel = rollup ? scope.groupLevel : new Register();
  const open: Group[] = [];
  let hasRows = false;

  const yieldGroups = (downTo: number): boolean => {
    for (let level = finest; level >= Math.max(downTo, coarsest); level--) {
      firstRow.restore();
      groupLevel.row = level;
      totals.publish(open[level]);
      if (sink()) return true;
    }
    groupLevel.row = finest;
    return false;
  };
  const startGroups = (from: number): boolean => {
    if (hasRows) {
      currentRow.save();
      if (yieldGroups(from)) return true;
      currentRow.restore();
    }
    if (from <= coarsest) totals.allowance.release();
    for (let level = Math.max(from, coarsest); level <= finest; level++) open[level] = totals.open();
    key.remember();
    firstRow.save();
    hasRows = true;
    return false;
  };
  const source = scope.input(operator.input, () => {
    const shared = key.sharedParts();
    if (shared < finest && startGroups(shared + 1)) return true;
    for (let level = coarsest; level <= finest; level++) totals.add(open[level]);
    return false;
  });
  const key: KeyTracker = new KeyTracker(groupBy.map((expr) => scope.key(expr)));
  const registers = source.registers();
  const firstRow = new Bookmark(registers);
  const currentRow = new Bookmark(registers);
  const totals = compileTotals(operator.aggregates, scope);
  if (rollup) scope.provide(groupLevel);

  const yieldEmptyGroup = (): boolean => {
    nullComplement(scope.steps.map(({ relation }) => scope.storage.register(relation)));
    totals.publish(totals.open());
    return sink();
  };
  return () => {
    hasRows = false;
    groupLevel.row = finest;
    key.forget();
    totals.clear();
    return source.run() || (hasRows ? yieldGroups(0) : operator.implicit && yieldEmptyGroup());
  };
}
