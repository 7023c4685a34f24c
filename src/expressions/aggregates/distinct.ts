import { hashKeyFor, type HashKey } from '../../values/compare.js';
import type { Row } from '../../values/value.js';
import {
  argumentCount,
  retainedBytes,
  type Accumulator,
  type AccumulatorContext,
  type AggregateUse,
} from './definition.js';

/** Null when any argument is NULL, since such rows never count. */
function argumentsKey(use: AggregateUse): (args: Row) => HashKey {
  const keys = use.args.slice(0, argumentCount(use)).map((arg) => hashKeyFor(arg.type));
  const [only] = keys;
  if (keys.length === 1) return (args) => only(args[0]);
  return (args) => {
    let joined = '';
    for (let at = 0; at < keys.length; at++) {
      if (args[at] === null) return null;
      const part = String(keys[at](args[at]));
      joined += `${part.length}:${part}`;
    }
    return joined;
  };
}

/** Passes on only the first of the rows with equal arguments. */
export function distinctly(use: AggregateUse, context: AccumulatorContext, make: () => Accumulator): () => Accumulator {
  const keyOf = argumentsKey(use);
  return () => {
    const inner = make();
    const seen = new Set<HashKey>();
    return {
      add(args) {
        const key = keyOf(args);
        if (key === null || seen.has(key)) return;
        seen.add(key);
        context.retain(retainedBytes(args));
        inner.add(args);
      },
      result: () => inner.result(),
    };
  };
}
