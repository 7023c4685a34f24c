import { accumulatorFor } from '../../expressions/aggregates/registry.js';
import type { WindowCall } from '../../expressions/expression.js';
import type { Window } from '../../query/query.js';
import { comparatorFor } from '../../values/compare.js';
import { decimalReader } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { isMemberType } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import { rowReader, storedAs } from '../runtime/keys.js';
import { Allowance } from '../runtime/meter.js';
import type { Scope } from '../runtime/scope.js';
import type { WindowFunction } from './partition.js';

/** A frame whose start moves costs each row a constant, except for the aggregates that MySQL too must redo. */
export function framedAggregate(call: WindowCall, window: Window, scope: Scope): WindowFunction {
  const slides = window.frame !== undefined && window.frame.start.kind !== 'unbounded-preceding';
  if (!slides) return accumulated(call, scope);
  const { name, type } = call;
  if (name === 'count' || ((name === 'sum' || name === 'avg') && type.kind === 'decimal'))
    return runningTotal(call, scope);
  if ((name === 'min' || name === 'max') && !isMemberType(type)) return runningExtreme(call, scope);
  return accumulated(call, scope);
}

/** Adds the rows that enter the frame, and starts again when one leaves. */
function accumulated(call: WindowCall, scope: Scope): WindowFunction {
  const allowance = new Allowance(scope.meter);
  const make = accumulatorFor(call, scope.settings, (bytes) => allowance.take(bytes));
  const readArguments = rowReader(call.args.map((arg) => scope.field(arg)));
  return (partition) => {
    let accumulator = make();
    let from = -1;
    let to = 0;
    let result: Value = null;
    return (_, frame) => {
      if (frame.from === from && frame.to === to) return result;
      if (frame.from !== from) {
        allowance.release();
        accumulator = make();
        from = to = frame.from;
      }
      for (; to < frame.to; to++) {
        partition.select(to);
        accumulator.add(readArguments());
      }
      return (result = accumulator.result());
    };
  };
}

/** Exact numbers can be taken out of a sum again. */
function runningTotal({ name, args }: WindowCall, scope: Scope): WindowFunction {
  const read = scope.value(args[0]);
  const asDecimal = decimalReader(args[0].type);
  return (partition) => {
    let from = 0;
    let to = 0;
    let count = 0;
    let sum = Decimal.ZERO;
    const include = (row: number, sign: 1 | -1): void => {
      partition.select(row);
      const value = read();
      if (value === null) return;
      count += sign;
      if (name !== 'count') sum = sum.add(sign > 0 ? asDecimal(value) : asDecimal(value).negate());
    };
    return (_, frame) => {
      while (to < frame.to) include(to++, 1);
      while (from < frame.from) include(from++, -1);
      if (name === 'count') return count;
      if (count === 0) return null;
      return name === 'sum' ? sum : sum.divide(Decimal.fromInteger(count));
    };
  };
}

/** Keeps the rows that may yet be the frame's extreme: each is better than all that came after it. */
function runningExtreme(call: WindowCall, scope: Scope): WindowFunction {
  const { read } = storedAs(scope.field(call.args[0]), call.type);
  const compare = comparatorFor(call.type);
  const sign = call.name === 'min' ? 1 : -1;
  return (partition) => {
    const candidates: { row: number; value: Value }[] = [];
    let first = 0;
    let to = 0;
    return (_, frame) => {
      for (; to < frame.to; to++) {
        partition.select(to);
        const value = read();
        if (value === null) continue;
        while (candidates.length > first && sign * compare(candidates[candidates.length - 1].value, value) > 0) {
          candidates.pop();
        }
        candidates.push({ row: to, value });
      }
      while (first < candidates.length && candidates[first].row < frame.from) first++;
      return first < candidates.length ? candidates[first].value : null;
    };
  };
}
