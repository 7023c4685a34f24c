import type { SkipDuplicates, Weedout } from '../../plan/operator.js';
import { KeyTracker } from '../runtime/keys.js';
import { NO_ROW } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { TemporaryTable } from '../runtime/temporary-table.js';
import { TupleTable } from '../runtime/tuple-table.js';

/** A NULL-complemented row has an identity of its own, so it too passes only once. */
export function weedout({ input, relations }: Weedout, scope: Scope, sink: Sink): Run {
  const identities = relations.map((relation) => {
    const register = scope.storage.register(relation);
    const store = scope.storage.store(relation);
    if (!(store instanceof TemporaryTable)) return () => register.row;
    return () => (register.row === NO_ROW ? NO_ROW : store.positionOf(register.row));
  });
  const seen = new TupleTable(relations.length, scope.meter);
  const { run } = scope.input(input, () => {
    for (let i = 0; i < identities.length; i++) seen.tuple[i] = identities[i]();
    return seen.size === seen.add() && sink();
  });
  return () => {
    const stopped = run();
    seen.clear();
    return stopped;
  };
}

export function skipDuplicates({ input, keys }: SkipDuplicates, scope: Scope, sink: Sink): Run {
  const { run } = scope.input(input, () => key.advance() && sink());
  const key: KeyTracker = new KeyTracker(keys.map((expr) => scope.key(expr)));
  return () => {
    key.forget();
    return run();
  };
}
