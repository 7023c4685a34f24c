import type { Comparison } from '../../expressions/expression.js';
import type { HashJoin, HashKey } from '../../plan/operator.js';
import type { Row, Value } from '../../values/value.js';
import { Chains, END } from '../runtime/chains.js';
import { comparedField } from '../runtime/compared.js';
import { typesOf, type Field } from '../runtime/keys.js';
import { Snapshots } from '../runtime/registers.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { joinRow } from './nested-loop.js';

interface KeySide {
  readonly fields: readonly Field[];
  /** Undefined for a key that can match nothing. */
  read(): Row | undefined;
}

function keySide(keys: readonly HashKey[], side: 'build' | 'probe', scope: Scope): KeySide {
  const comparisons = keys.map((key) => key.condition as Comparison);
  const fields = comparisons.map(({ args, comparedAs }, i) => {
    const operand = args[side === 'build' ? keys[i].buildOperand : 1 - keys[i].buildOperand];
    return comparedField(operand, scope.value(operand), comparedAs);
  });
  const matchesNull = comparisons.map((comparison) => comparison.operator === '<=>');
  const key: Value[] = fields.map(() => null);
  const read = (): Row | undefined => {
    for (let i = 0; i < fields.length; i++)
      if ((key[i] = fields[i].read()) === null && !matchesNull[i]) return undefined;
    return key;
  };
  return { fields, read };
}

export function hashJoin(operator: HashJoin, scope: Scope, sink: Sink): Run {
  const { meter } = scope;
  const buildKey = keySide(operator.keys, 'build', scope);
  const probeKey = keySide(operator.keys, 'probe', scope);
  const chains = new Chains(typesOf(buildKey.fields), meter);
  const build = scope.input(operator.build, () => {
    const key = buildKey.read();
    if (key) {
      chains.add(key);
      rows.save();
    }
    return false;
  });
  const buildRegisters = build.registers();
  const rows = new Snapshots(buildRegisters, meter);
  const passes = operator.extraConditions.length > 0 ? scope.test(...operator.extraConditions) : undefined;

  const probeRow = joinRow(operator.join, sink, (onMatch) => ({
    registers: () => buildRegisters,
    run() {
      const key = probeKey.read();
      for (let entry = key ? chains.first(key) : END; entry !== END; entry = chains.next(entry)) {
        meter.step();
        rows.restore(entry);
        if ((!passes || passes()) && onMatch()) return true;
      }
      return false;
    },
  }));
  const probe = scope.input(operator.probe, probeRow);
  const keepsUnmatched = operator.join === 'left' || operator.join === 'anti';
  return () => {
    build.run();
    const stopped = (rows.count > 0 || keepsUnmatched) && probe.run();
    chains.clear();
    rows.clear();
    return stopped;
  };
}
