import { SqlError } from '../../support/errors.js';
import { COERCIBILITY } from '../../values/coercibility.js';
import { BINARY, collationNamed, defaultCollationOf } from '../../values/collations.js';
import { asSigned, asUnsigned, clampInteger, MAX_SIGNED, MIN_SIGNED } from '../../values/integer.js';
import { JsonValue } from '../../values/json.js';
import { storeValue } from '../../values/store.js';
import { hasZeroPart } from '../../values/temporal.js';
import { collationOf, displayLength, hasDate, isNumeric, isTemporal, stringType } from '../../values/type-info.js';
import type { Collation, SqlType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Evaluator } from '../environment.js';
import type { Call, Expr } from '../expression.js';
import type { Compiler, FunctionFamily } from './definition.js';
import { isTruthValue } from './json-operands.js';

function mapped(read: Evaluator, map: (value: Value) => Value): Evaluator {
  return () => {
    const value = read();
    return value === null ? null : map(value);
  };
}

function integerCast(from: SqlType, unsigned: boolean): (value: Integer) => Integer {
  if (unsigned) return asUnsigned;
  return from.kind === 'decimal' ? (value) => clampInteger(value, MIN_SIGNED, MAX_SIGNED) : asSigned;
}

function compileCast({ args: [operand], type, modifier }: Call, compiler: Compiler): Evaluator {
  const read = compiler.as(operand, type);

  if (type.kind === 'json') {
    return isTruthValue(operand) ? mapped(compiler.value(operand), (value) => new JsonValue(value !== 0)) : read;
  }
  if (type.kind === 'integer') {
    const fit = integerCast(operand.type, type.unsigned);
    return mapped(read, (value) => fit(value as Integer));
  }
  if (type.kind === 'string' && !modifier?.includes('(')) return read;
  const rejectsZeros = compiler.environment.settings?.sql_mode.has('NO_ZERO_DATE') ?? true;
  const checksZeros = rejectsZeros && hasDate(type) && !hasDate(operand.type);
  if (type.kind === 'date' && !checksZeros) return read;
  return mapped(read, (value) =>
    checksZeros && hasZeroPart(value as Integer) ? null : storeValue(value, type, type).value,
  );
}

export function charsetCollation(charset: string): Collation {
  const collation = defaultCollationOf(charset);
  if (!collation) throw new SqlError(1115, `There is no character set '${charset}'`);
  return collation;
}

function collatedType({ type }: Expr, name: string): SqlType {
  const collation = collationNamed(name);
  if (!collation) throw new SqlError(1273, `There is no collation '${name}'`);
  const { charset } = collationOf(type);
  if (charset !== collation.charset && !isNumeric(type) && !isTemporal(type)) {
    throw new SqlError(1253, `The collation '${name}' does not belong to the character set '${charset}'`);
  }
  return stringType(displayLength(type), collation, COERCIBILITY.explicit);
}

/** The most characters of a value once it is in `collation`; a binary string counts bytes. */
export const lengthIn = (type: SqlType, collation: Collation): number =>
  displayLength(type) * (collation === BINARY ? collationOf(type).maxBytes : 1);

const asOwnType = ({ args, type }: Call, compiler: Compiler): Evaluator => compiler.as(args[0], type);

export const CASTS: FunctionFamily = {
  cast: {
    arity: [1, 1],
    internal: true,
    // Whoever builds a cast gives its target; without one it changes nothing.
    type: (args) => args[0].type,
    print: ([operand], { modifier }) => `cast(${operand} as ${modifier})`,
    compile: compileCast,
  },
  convert: {
    arity: [1, 1],
    nullable: true,
    type([{ type }], charset = '') {
      const collation = charsetCollation(charset);
      return stringType(lengthIn(type, collation), collation);
    },
    print: ([operand], { type }) => `convert(${operand} using ${collationOf(type).charset})`,
    compile: asOwnType,
  },
  collate: {
    arity: [1, 1],
    internal: true,
    type: ([operand], name = '') => collatedType(operand, name),
    print: ([operand], { type }) => `(${operand} collate ${collationOf(type).name})`,
    compile: asOwnType,
  },
};
