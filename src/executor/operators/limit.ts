import type { LimitRows } from '../../plan/operator.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';

export function limit({ input, count, offset }: LimitRows, scope: Scope, sink: Sink): Run {
  let seen = 0;
  let stopped = false;
  const { run } = scope.input(input, () => ++seen > offset && ((stopped = sink()) || seen - offset >= count));
  return () => {
    seen = 0;
    stopped = false;
    if (count > 0) run();
    return stopped;
  };
}
