import { SqlError } from '../../support/errors.js';
import { DIVISION_DIGITS, MAX_PRECISION, MAX_SCALE, type Decimal } from '../../values/decimal.js';
import {
  addIntegers,
  asUnsigned,
  canonical,
  divideIntegers,
  fitsBigint,
  MAX_SIGNED,
  multiplyIntegers,
  negateInteger,
  remainderOfIntegers,
  subtractIntegers,
} from '../../values/integer.js';
import {
  arithmeticClassOf,
  BOOLEAN,
  decimalType,
  DOUBLE,
  integerType,
  isUnsigned,
  precisionOf,
  scaleOf,
  UNSIGNED_BIGINT,
} from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Evaluator } from '../environment.js';
import type { Call, Expr } from '../expression.js';
import { inNumericContext } from '../literals.js';
import type { Compiler, FunctionDefinition, FunctionFamily } from './definition.js';

/** An operand's digits before and after the point. */
interface Digits {
  readonly whole: number;
  readonly scale: number;
}

interface Operator {
  digits(a: Digits, b: Digits): Digits;
  /** Absent: integers are computed as decimals. */
  readonly integer?: (a: Integer, b: Integer) => Integer | null;
  readonly decimal: (a: Decimal, b: Decimal) => Decimal | null;
  readonly double: (a: number, b: number) => number | null;
}

const numberTypesOf = (args: readonly Expr[]): SqlType[] => args.map((arg) => inNumericContext(arg).type);

function digitsOf(type: SqlType): Digits {
  const scale = scaleOf(type) ?? 0;
  return { whole: precisionOf(type) - scale, scale };
}

const integerOf = (digits: number, unsigned: boolean): SqlType =>
  integerType(Math.min(digits, MAX_PRECISION) + (unsigned ? 0 : 1), unsigned);

/** A double keeps a fixed number of decimals only while all its operands have one. */
function doubleOver(types: readonly SqlType[], extraDigits = 0): SqlType {
  const scale = Math.max(...types.map((type) => scaleOf(type) ?? Infinity)) + extraDigits;
  return scale > MAX_SCALE ? DOUBLE : { ...DOUBLE, scale };
}

function resultType(symbol: string, operator: Operator, args: readonly Expr[]): SqlType {
  const types = numberTypesOf(args);
  const [a, b] = types;
  const classes = types.map(arithmeticClassOf);
  if (classes.includes('double')) return doubleOver(types, symbol === '/' ? DIVISION_DIGITS : 0);
  const { whole, scale } = operator.digits(digitsOf(a), digitsOf(b));
  if (classes.includes('decimal') || !operator.integer) return decimalType(whole + scale, scale);
  return integerOf(whole, isUnsigned(a) || (symbol !== '%' && isUnsigned(b)));
}

function outOfRange(call: Call, compiler: Compiler): never {
  const { type } = call;
  const name = type.kind === 'integer' ? `BIGINT${type.unsigned ? ' UNSIGNED' : ''}` : classNameOf(type);
  throw new SqlError(1690, `The value of ${compiler.describe(call)} is out of range for ${name}`);
}

const classNameOf = (type: SqlType): string => (type.kind === 'decimal' ? 'DECIMAL' : 'DOUBLE');

function onBoth<T>(left: () => T | null, right: () => T | null, apply: (a: T, b: T) => Value): Evaluator {
  return () => {
    const a = left();
    if (a === null) return null;
    const b = right();
    return b === null ? null : apply(a, b);
  };
}

function checkedInteger(value: Integer | null, call: Call, compiler: Compiler): Integer | null {
  if (value === null || (typeof value === 'number' && value >= 0)) return value;
  return fitsBigint(value, isUnsigned(call.type)) ? value : outOfRange(call, compiler);
}

function compileOperator({ integer, decimal, double }: Operator, call: Call, compiler: Compiler): Evaluator {
  const [left, right] = call.args;
  if (call.type.kind === 'integer' && integer) {
    return onBoth(compiler.integer(left), compiler.integer(right), (a, b) =>
      checkedInteger(integer(a, b), call, compiler),
    );
  }
  if (call.type.kind === 'float') {
    return onBoth(compiler.double(left), compiler.double(right), (a, b) => {
      const result = double(a, b);
      return result === null || Number.isFinite(result) ? result : outOfRange(call, compiler);
    });
  }
  const isAdditive = call.name === '+' || call.name === '-';
  const [readLeft, readRight] = [left, right].map((operand) => {
    const read = compiler.decimal(operand);
    if (!isAdditive || operand.kind !== 'literal') return read;
    // Decimals of one scale add without rescaling.
    const written = read();
    const scaled = written?.round(Math.max(written.scale, scaleOf(call.type) ?? 0)) ?? null;
    return () => scaled;
  });
  if (precisionOf(call.type) < MAX_PRECISION) return onBoth(readLeft, readRight, decimal);
  return onBoth(readLeft, readRight, (a, b) => {
    const result = decimal(a, b);
    const overflows = typeof result?.units === 'bigint' && result.integerDigits > MAX_PRECISION;
    return overflows ? outOfRange(call, compiler) : result;
  });
}

const infix = (symbol: string): Pick<FunctionDefinition, 'arity' | 'internal' | 'print'> => ({
  arity: [2, 2],
  internal: true,
  print: ([a, b]) => `(${a} ${symbol} ${b})`,
});

const arithmetic = (symbol: string, operator: Operator): FunctionDefinition => ({
  ...infix(symbol),
  type: (args) => resultType(symbol, operator, args),
  nullable: symbol === '/' || symbol === '%' ? true : undefined,
  compile: (call, compiler) => compileOperator(operator, call, compiler),
});

const additiveDigits = (a: Digits, b: Digits): Digits => ({
  whole: Math.max(a.whole, b.whole) + 1,
  scale: Math.max(a.scale, b.scale),
});

const integerDivision: FunctionDefinition = {
  ...infix('DIV'),
  nullable: true,
  type(args) {
    const [a, b] = numberTypesOf(args);
    return integerOf(Math.min(digitsOf(a).whole + (scaleOf(b) ?? precisionOf(b)), 20), isUnsigned(a) || isUnsigned(b));
  },
  compile(call, compiler) {
    const [left, right] = call.args;
    if (numberTypesOf(call.args).every((type) => arithmeticClassOf(type) === 'integer')) {
      return onBoth(compiler.integer(left), compiler.integer(right), (a, b) =>
        b === 0 ? null : checkedInteger(divideIntegers(a, b), call, compiler),
      );
    }
    return onBoth(compiler.decimal(left), compiler.decimal(right), (a, b) =>
      checkedInteger(a.divideToInteger(b), call, compiler),
    );
  },
};

/** Negating one of these constants may leave BIGINT's range, so MySQL makes it a DECIMAL. */
function negatesToDecimal(operand: Expr): boolean {
  if (operand.kind === 'literal') return typeof operand.value === 'bigint' && operand.value > MAX_SIGNED + 1n;
  return operand.kind === 'call' && operand.name === 'negate' && operand.args[0].kind === 'literal';
}

const negate: FunctionDefinition = {
  arity: [1, 1],
  internal: true,
  print: ([operand]) => `-(${operand})`,
  type(args) {
    const [type] = numberTypesOf(args);
    const kind = arithmeticClassOf(type);
    if (kind === 'double') return doubleOver([type]);
    const { whole, scale } = digitsOf(type);
    return kind === 'decimal' || negatesToDecimal(args[0])
      ? decimalType(whole + scale, scale)
      : integerOf(whole, false);
  },
  compile(call, compiler) {
    const read = compiler.as(call.args[0], call.type);
    const { kind } = call.type;
    return () => {
      const value = read();
      if (value === null) return null;
      if (kind === 'integer') return checkedInteger(negateInteger(value as Integer), call, compiler);
      return kind === 'float' ? -(value as number) : (value as Decimal).negate();
    };
  },
};

const bitsOf = (value: Integer): bigint => BigInt(asUnsigned(value));

const bitwise = (symbol: string, apply: (a: bigint, b: bigint) => bigint): FunctionDefinition => ({
  ...infix(symbol),
  type: () => UNSIGNED_BIGINT,
  compile: ({ args }, compiler) =>
    onBoth(compiler.integer(args[0]), compiler.integer(args[1]), (a, b) =>
      canonical(BigInt.asUintN(64, apply(bitsOf(a), bitsOf(b)))),
    ),
});

export const OPERATORS: FunctionFamily = {
  '+': arithmetic('+', {
    digits: additiveDigits,
    integer: addIntegers,
    decimal: (a, b) => a.add(b),
    double: (a, b) => a + b,
  }),
  '-': arithmetic('-', {
    digits: additiveDigits,
    integer: subtractIntegers,
    decimal: (a, b) => a.subtract(b),
    double: (a, b) => a - b,
  }),
  '*': arithmetic('*', {
    digits: (a, b) => ({ whole: a.whole + b.whole, scale: a.scale + b.scale }),
    integer: multiplyIntegers,
    decimal: (a, b) => a.multiply(b),
    double: (a, b) => a * b,
  }),
  '/': arithmetic('/', {
    digits: (a, b) => ({ whole: a.whole + b.scale, scale: a.scale + DIVISION_DIGITS }),
    decimal: (a, b) => a.divide(b),
    double: (a, b) => (b === 0 ? null : a / b),
  }),
  '%': arithmetic('%', {
    digits: (a, b) => ({ whole: Math.max(a.whole, b.whole), scale: Math.max(a.scale, b.scale) }),
    integer: (a, b) => (b === 0 ? null : remainderOfIntegers(a, b)),
    decimal: (a, b) => a.remainder(b),
    double: (a, b) => (b === 0 ? null : a % b),
  }),
  div: integerDivision,
  negate,
  '&': bitwise('&', (a, b) => a & b),
  '|': bitwise('|', (a, b) => a | b),
  '^': bitwise('^', (a, b) => a ^ b),
  '<<': bitwise('<<', (a, b) => (b < 64n ? a << b : 0n)),
  '>>': bitwise('>>', (a, b) => (b < 64n ? a >> b : 0n)),
  '~': {
    arity: [1, 1],
    internal: true,
    type: () => UNSIGNED_BIGINT,
    compile({ args }, compiler) {
      const read = compiler.integer(args[0]);
      return () => {
        const value = read();
        return value === null ? null : canonical(BigInt.asUintN(64, ~BigInt(value)));
      };
    },
  },
  xor: {
    ...infix('xor'),
    predicate: true,
    type: () => BOOLEAN,
    compile: ({ args }, compiler) =>
      onBoth(compiler.double(args[0]), compiler.double(args[1]), (a, b) => ((a === 0) === (b === 0) ? 0 : 1)),
  },
};
