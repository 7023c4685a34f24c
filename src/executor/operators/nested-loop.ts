import type { JoinType, NestedLoop, Operator } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { KeyTracker, type Field } from '../runtime/keys.js';
import { nullComplement } from '../runtime/registers.js';
import type { Input, Run, Scope, Sink } from '../runtime/scope.js';

/**
 * What a join does with one row of its preserved side. `findMatches` compiles the search for that row's matches,
 * given what to do with each.
 */
export function joinRow(join: JoinType, sink: Sink, findMatches: (onMatch: Sink) => Input): Sink {
  if (join === 'inner') return findMatches(sink).run;
  let matched = false;
  const passMatch: Sink = () => {
    matched = true;
    return sink();
  };
  const matches = findMatches(join === 'left' ? passMatch : () => true);
  const { run } = matches;
  const registers = matches.registers();
  const passUnmatched: Sink = () => {
    nullComplement(registers);
    return sink();
  };
  if (join === 'semi') return () => run() && sink();
  if (join === 'anti') return () => !run() && passUnmatched();
  return () => {
    matched = false;
    return run() || (!matched && passUnmatched());
  };
}

export function nestedLoop({ join, outer, inner, skipsDuplicatesOf }: NestedLoop, scope: Scope, sink: Sink): Run {
  const joinInner = (next: Sink): Sink => joinRow(join, next, (onMatch) => scope.input(inner, onMatch));
  if (!skipsDuplicatesOf) return scope.input(outer, joinInner(sink)).run;
  const key = new KeyTracker(leadingParts(skipsDuplicatesOf.step, skipsDuplicatesOf.keyParts, scope));
  return skippingMatchedKeys(outer, key, joinInner, scope, sink);
}

function skippingMatchedKeys(
  outer: Operator,
  key: KeyTracker,
  joinInner: (next: Sink) => Sink,
  scope: Scope,
  sink: Sink,
): Run {
  const joinCurrent = joinInner(() => {
    key.remember();
    return sink();
  });
  const { run } = scope.input(outer, () => !key.repeats() && joinCurrent());
  return () => {
    key.forget();
    return run();
  };
}

function leadingParts({ access, relation }: TableStep, parts: number, scope: Scope): Field[] {
  if (!('index' in access) || !access.index) throw new Error(`The plan loose-scans ${relation.alias} without an index`);
  return access.index.extendedParts
    .slice(0, parts)
    .map(({ column }) => ({ read: scope.storage.column(relation, column.ordinal), type: column.type }));
}
