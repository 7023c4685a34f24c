import type { BatchedKeyJoin, Operator } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { IntList } from '../runtime/int-list.js';
import { NO_ROW, Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { Sorter } from '../runtime/sorter.js';

/** What one outer row is taken to occupy in the join buffer, for each of its tables. */
const BUFFERED_TABLE_BYTES = 32;

function stepOf(operator: Operator): TableStep {
  if (operator.kind === 'read') return operator.step;
  if ('input' in operator) return stepOf(operator.input);
  throw new Error('The plan batches keys for something other than a lookup');
}

/** Looks up a batch of outer rows in key order, then yields their matches in the order of the inner table's rows. */
export function batchedKeyJoin({ join, outer, inner }: BatchedKeyJoin, scope: Scope, sink: Sink): Run {
  const { meter, settings } = scope;
  const { access, relation, table } = stepOf(inner);
  const keys = access.kind === 'lookup' ? access.keys : [];
  const sorter = new Sorter(
    keys.map(({ value }) => ({ ...scope.field(value), descending: false })),
    meter,
  );
  const innerRow = scope.storage.register(relation);
  const matchCapacity = Math.max(1, Math.floor(settings.read_rnd_buffer_size / table.referenceBytes));
  const matchedOuter = new IntList(meter);
  const matchedInner = new IntList(meter);

  const record = (entry: number, rowId: number): void => {
    matchedOuter.push(entry);
    matchedInner.push(rowId);
  };
  const yieldMatches = (): boolean => {
    const rowIds = matchedInner.view();
    const order = [...rowIds.keys()].sort((a, b) => rowIds[a] - rowIds[b]);
    const stopped = order.some((match) => {
      batch.restore(matchedOuter.items[match]);
      innerRow.row = rowIds[match];
      return sink();
    });
    matchedOuter.clear();
    matchedInner.clear();
    return stopped;
  };

  let current = 0;
  let matched = false;
  const lookUp = scope.input(inner, () => {
    matched = true;
    if (join !== 'anti') record(current, innerRow.row);
    return join === 'semi' || join === 'anti';
  });
  const joinEntry = (entry: number): boolean => {
    batch.restore((current = entry));
    matched = false;
    lookUp.run();
    if (!matched && (join === 'left' || join === 'anti')) record(entry, NO_ROW);
    return matchedInner.length >= matchCapacity && yieldMatches();
  };
  const joinBatch = (): boolean => {
    if (batch.count === 0) return false;
    const stopped = sorter.sorted().some(joinEntry) || yieldMatches();
    // The outer side goes on from its last row.
    batch.restore(batch.count - 1);
    batch.clear();
    sorter.clear();
    return stopped;
  };

  const input = scope.input(outer, () => {
    sorter.read();
    sorter.accept();
    return batch.save() + 1 >= batchCapacity && joinBatch();
  });
  const batch: Snapshots = new Snapshots(input.registers(), meter);
  const batchCapacity: number =
    settings.join_buffer_size / (BUFFERED_TABLE_BYTES * Math.max(1, input.registers().length));
  return () => input.run() || joinBatch();
}
