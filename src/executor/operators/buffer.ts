import type { Buffer } from '../../plan/operator.js';
import { KeyTable } from '../runtime/key-table.js';
import { rowReader, typesOf } from '../runtime/keys.js';
import { Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';

export function buffer({ input, streaming, distinctOn, limit = Infinity }: Buffer, scope: Scope, sink: Sink): Run {
  if (streaming && !distinctOn) return scope.input(input, sink).run;
  const source = scope.input(input, () => (!distinctOn || seen.addNew(readKey())) && rows.save() + 1 >= limit);
  const key = (distinctOn ?? []).map((expr) => scope.key(expr));
  const readKey = rowReader(key);
  const seen: KeyTable = new KeyTable(typesOf(key), scope.meter);
  const rows: Snapshots = new Snapshots(source.registers(), scope.meter);
  return () => {
    source.run();
    seen.clear();
    let stopped = false;
    for (let row = 0; row < rows.count && !stopped; row++) {
      scope.meter.step();
      rows.restore(row);
      stopped = sink();
    }
    rows.clear();
    return stopped;
  };
}
