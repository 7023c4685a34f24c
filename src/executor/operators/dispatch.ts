import type { Operator } from '../../plan/operator.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { hashAggregate, streamAggregate } from './aggregate.js';
import { batchedKeyJoin } from './batched-key-join.js';
import { buffer } from './buffer.js';
import { combine } from './combine.js';
import { skipDuplicates, weedout } from './duplicates.js';
import { hashJoin } from './hash-join.js';
import { limit } from './limit.js';
import { invalidate } from './materialize.js';
import { nestedLoop } from './nested-loop.js';
import { readTable } from './read.js';
import { sort } from './sort.js';
import { countRows, valuesRows, zeroRows } from './sources.js';
import { windowRows } from './window.js';

export function compileOperator(operator: Operator, scope: Scope, sink: Sink): Run {
  switch (operator.kind) {
    case 'read':
      return readTable(operator, scope, sink);
    case 'single-row':
      return sink;
    case 'zero-rows':
      return zeroRows(operator, scope);
    case 'values':
      return valuesRows(operator, scope, sink);
    case 'count-rows':
      return countRows(operator, scope, sink);
    case 'filter': {
      const passes = scope.test(operator.condition);
      return scope.input(operator.input, () => passes() && sink()).run;
    }
    case 'nested-loop':
      return nestedLoop(operator, scope, sink);
    case 'hash-join':
      return hashJoin(operator, scope, sink);
    case 'batched-key-join':
      return batchedKeyJoin(operator, scope, sink);
    case 'weedout':
      return weedout(operator, scope, sink);
    case 'skip-duplicates':
      return skipDuplicates(operator, scope, sink);
    case 'invalidate':
      return invalidate(operator, scope, sink);
    case 'sort':
      return sort(operator, scope, sink);
    case 'limit':
      return limit(operator, scope, sink);
    case 'stream-aggregate':
      return streamAggregate(operator, scope, sink);
    case 'hash-aggregate':
      return hashAggregate(operator, scope, sink);
    case 'buffer':
      return buffer(operator, scope, sink);
    case 'window':
      return windowRows(operator, scope, sink);
    case 'combine':
      return combine(operator, scope, sink);
  }
}
