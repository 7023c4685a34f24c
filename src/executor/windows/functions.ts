import type { Span } from '../../dataset/dataset.js';
import type { Expr, WindowCall } from '../../expressions/expression.js';
import type { Window } from '../../query/query.js';
import { SqlError } from '../../support/errors.js';
import { doubleReader } from '../../values/convert.js';
import { storedAs } from '../runtime/keys.js';
import type { Scope } from '../runtime/scope.js';
import { framedAggregate } from './aggregates.js';
import { afterLastPeer, firstPeer, type WindowFunction } from './partition.js';

export function windowFunction(call: WindowCall, window: Window, scope: Scope): WindowFunction {
  switch (call.name) {
    case 'row_number':
      return () => (row) => row + 1;
    case 'rank':
      return (partition) => (row) => firstPeer(partition, row) + 1;
    case 'dense_rank':
      return (partition) => (row) => partition.peerGroups[row] + 1;
    case 'percent_rank':
      return (partition) => (row) => firstPeer(partition, row) / Math.max(1, partition.size - 1);
    case 'cume_dist':
      return (partition) => (row) => afterLastPeer(partition, row) / partition.size;
    case 'ntile':
      return tile(countArgument(call, call.args[0], 1, scope));
    case 'lead':
    case 'lag':
      return neighbour(call, scope);
    case 'first_value':
      return valueInFrame(call, scope, (frame) => frame.from);
    case 'last_value':
      return valueInFrame(call, scope, (frame) => frame.to - 1);
    case 'nth_value': {
      const place = countArgument(call, call.args[1], 1, scope);
      return valueInFrame(call, scope, (frame) => frame.from + place - 1);
    }
    default:
      return framedAggregate(call, window, scope);
  }
}

function countArgument(call: WindowCall, argument: Expr, least: number, scope: Scope): number {
  const value = scope.value(argument)();
  const count = value === null ? NaN : doubleReader(argument.type)(value);
  if (Number.isInteger(count) && count >= least) return count;
  throw new SqlError(1210, `${call.name.toUpperCase()} needs a whole number of at least ${least}`);
}

/** The first tiles take one row more than the others where the rows do not divide evenly. */
const tile =
  (tiles: number): WindowFunction =>
  ({ size }) => {
    const smallSize = Math.floor(size / tiles);
    const largeTiles = size % tiles;
    const inLargeTiles = largeTiles * (smallSize + 1);
    return (row) =>
      1 + Math.floor(row < inLargeTiles ? row / (smallSize + 1) : largeTiles + (row - inLargeTiles) / smallSize);
  };

function neighbour(call: WindowCall, scope: Scope): WindowFunction {
  const [value, distance, fallback]: readonly (Expr | undefined)[] = call.args;
  const offset = (distance ? countArgument(call, distance, 0, scope) : 1) * (call.name === 'lag' ? -1 : 1);
  const [read, readFallback] = [value, fallback].map((expr) =>
    expr ? storedAs(scope.field(expr), call.type).read : () => null,
  );
  return (partition) => (row) => {
    const exists = row + offset >= 0 && row + offset < partition.size;
    partition.select(exists ? row + offset : row);
    return exists ? read() : readFallback();
  };
}

function valueInFrame(call: WindowCall, scope: Scope, pick: (frame: Span) => number): WindowFunction {
  const { read } = storedAs(scope.field(call.args[0]), call.type);
  return (partition) => (_, frame) => {
    const row = pick(frame);
    if (row < frame.from || row >= frame.to) return null;
    partition.select(row);
    return read();
  };
}
