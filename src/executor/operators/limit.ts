import type { LimitRows } from '../../plan/operator.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';

/** Passes on `count` rows after the first `offset`, and then stops the rows that `compileInput` yields. */
export function limited(count: number, offset: number, sink: Sink, compileInput: (sink: Sink) => Run): Run {
  let seen = 0;
  let stopped = false;
  const run = compileInput(() => ++seen > offset && ((stopped = sink()) || seen - offset >= count));
  return () => {
    seen = 0;
    stopped = false;
    if (count > 0) run();
    return stopped;
  };
}

export const limit = ({ input, count, offset }: LimitRows, scope: Scope, sink: Sink): Run =>
  limited(count, offset, sink, (next) => scope.input(input, next).run);
