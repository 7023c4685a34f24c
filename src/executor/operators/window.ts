import type { WindowRows } from '../../plan/operator.js';
import { IntList } from '../runtime/int-list.js';
import { KeyTracker } from '../runtime/keys.js';
import { Bookmark, Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { frameFinder } from '../windows/frames.js';
import { windowFunction } from '../windows/functions.js';
import type { Partition } from '../windows/partition.js';

/** Buffers one partition at a time, and yields its rows with the value of each call. */
export function windowRows({ input, window, calls }: WindowRows, scope: Scope, sink: Sink): Run {
  const peerGroups = new IntList(scope.meter);
  const peerStarts = new IntList(scope.meter);

  const yieldPartition = (): boolean => {
    if (rows.count === 0) return false;
    peerStarts.push(rows.count);
    const partition: Partition = {
      size: rows.count,
      peerGroups: peerGroups.items,
      peerStarts: peerStarts.items,
      select(row) {
        scope.meter.step();
        rows.restore(row);
      },
    };
    const frameOf = findFrames(partition);
    const valuesOf = functions.map((start) => start(partition));
    let stopped = false;
    for (let row = 0; row < partition.size && !stopped; row++) {
      const frame = frameOf(row);
      for (let i = 0; i < results.length; i++) results[i].set(valuesOf[i](row, frame));
      partition.select(row);
      stopped = sink();
    }
    for (const list of [rows, peerGroups, peerStarts]) list.clear();
    orderKey.forget();
    return stopped;
  };
  const source = scope.input(input, () => {
    if (partitionKey.advance()) {
      currentRow.save();
      if (yieldPartition()) return true;
      currentRow.restore();
    }
    if (orderKey.advance()) peerStarts.push(rows.count);
    peerGroups.push(peerStarts.length - 1);
    rows.save();
    return false;
  });
  const partitionKey = new KeyTracker(window.partitionBy.map(({ expr }) => scope.key(expr)));
  const orderKey = new KeyTracker(window.orderBy.map(({ expr }) => scope.key(expr)));
  const rows = new Snapshots(source.registers(), scope.meter);
  const currentRow = new Bookmark(source.registers());
  const findFrames = frameFinder(window, scope);
  const functions = calls.map((call) => windowFunction(call, window, scope));
  const results = calls.map((call) => scope.provide(scope.storage.result(call)));
  return () => {
    partitionKey.forget();
    for (const result of results) result.clear();
    return source.run() || yieldPartition();
  };
}
