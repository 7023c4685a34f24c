import { comparisonCollation } from '../../values/coercibility.js';
import { comparatorFor } from '../../values/compare.js';
import { converter } from '../../values/convert.js';
import { hasDate, isTemporal, LONGTEXT, temporalType } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { unifyTypes } from '../../values/unify.js';
import type { Value } from '../../values/value.js';
import type { Call } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { fractionDigitsOf, typesOf } from './signature.js';

/** One operand with a date makes them all compare as dates, even if the result is a string. */
function comparedType({ args, type }: Call): SqlType {
  const types = typesOf(args);
  if (isTemporal(type) || !types.some(hasDate)) return type;
  const temporals = types.filter(isTemporal);
  const kind = temporals.every((each) => each.kind === 'date') ? 'date' : 'datetime';
  return temporalType(kind, Math.max(...args.map(fractionDigitsOf)));
}

const extreme = (name: string, direction: 1 | -1): FunctionDefinition => ({
  arity: [2, Infinity],
  type(args) {
    const type = unifyTypes(typesOf(args), name);
    if (type.kind === 'string') comparisonCollation(typesOf(args), name);
    return type.kind === 'json' ? LONGTEXT : type;
  },
  // Next to a date, an operand that is no date reads as NULL.
  nullable: (args) => args.some((arg) => arg.nullable || (!isTemporal(arg.type) && typesOf(args).some(hasDate))),
  compile(call, compiler) {
    const compared = comparedType(call);
    const operands = call.args.map((operand) => compiler.as(operand, compared));
    const compare = comparatorFor(compared);
    const toResult = converter(compared, call.type);
    return () => {
      let best: Value = null;
      for (const operand of operands) {
        const value = operand();
        if (value === null) return null;
        if (best === null || compare(value, best) * direction > 0) best = value;
      }
      return toResult(best);
    };
  },
});

export const EXTREME_FUNCTIONS: FunctionFamily = { greatest: extreme('greatest', 1), least: extreme('least', -1) };
