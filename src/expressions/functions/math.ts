import { SqlError } from '../../support/errors.js';
import { asUnsigned } from '../../values/integer.js';
import { BIGINT, DOUBLE } from '../../values/type-info.js';
import type { Call } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { double, integer, NULLABLE, optional, scalar } from './signature.js';

/** Outside its domain a function is NULL; too large a result is an error. */
function checked(result: number, call: Call): number | null {
  if (Number.isNaN(result)) return null;
  if (Number.isFinite(result)) return result;
  throw new SqlError(1690, `The result of ${call.name.toUpperCase()} is out of DOUBLE's range`);
}

const real = (compute: (x: number) => number, traits = NULLABLE): FunctionDefinition =>
  scalar([double], DOUBLE, (x, call) => checked(compute(x), call), traits);

const logarithm = (compute: (x: number) => number): FunctionDefinition => real((x) => (x > 0 ? compute(x) : NaN));

function logarithmInBase(first: number, second: number | undefined): number | null {
  if (second === undefined) return first > 0 ? Math.log(first) : null;
  return first > 0 && first !== 1 && second > 0 ? Math.log(second) / Math.log(first) : null;
}

function power(base: number, exponent: number, call: Call): number | null {
  const result = base ** exponent;
  return checked(Number.isNaN(result) ? Infinity : result, call);
}

const RANDOM_MODULUS = 2 ** 30 - 1;

/** The sequence that MySQL gives for a seed. */
function randomSequence(seed: number): () => number {
  let first = ((Math.imul(seed, 0x10001) + 55_555_555) >>> 0) % RANDOM_MODULUS;
  let second = (Math.imul(seed, 0x10000001) >>> 0) % RANDOM_MODULUS;
  return () => {
    first = (first * 3 + second) % RANDOM_MODULUS;
    second = (first + second + 33) % RANDOM_MODULUS;
    return first / RANDOM_MODULUS;
  };
}

const rand: FunctionDefinition = {
  arity: [0, 1],
  type: () => DOUBLE,
  nullable: false,
  toleratesNull: true,
  varies: 'row',
  compile({ args }, compiler) {
    if (args.length === 0) return Math.random;
    const seed = compiler.integer(args[0]);
    const start = (): (() => number) => randomSequence(Number(BigInt.asUintN(32, BigInt(seed() ?? 0))));
    return compiler.constant(args[0]) === undefined ? () => start()() : start();
  },
};

const arcTangent = scalar(
  [double, optional(double, undefined)],
  DOUBLE,
  (y, x) => (x === undefined ? Math.atan(y) : Math.atan2(y, x)),
  NULLABLE,
);

export const MATH_FUNCTIONS: FunctionFamily = {
  acos: real(Math.acos),
  asin: real(Math.asin),
  atan: arcTangent,
  atan2: arcTangent,
  bit_count: scalar([integer], BIGINT, (bits) => asUnsigned(bits).toString(2).replaceAll('0', '').length),
  cos: real(Math.cos),
  cot: real((x) => 1 / Math.tan(x)),
  degrees: real((x) => x * (180 / Math.PI), {}),
  exp: real(Math.exp),
  ln: logarithm(Math.log),
  log: scalar([double, optional(double, undefined)], DOUBLE, logarithmInBase, NULLABLE),
  log10: logarithm(Math.log10),
  log2: logarithm(Math.log2),
  pi: scalar([], { ...DOUBLE, precision: 8, scale: 6 }, () => Math.PI),
  pow: scalar([double, double], DOUBLE, power, NULLABLE),
  radians: real((x) => x * (Math.PI / 180), {}),
  rand,
  sign: scalar([double], BIGINT, (x) => Math.sign(x) + 0),
  sin: real(Math.sin),
  sqrt: real(Math.sqrt),
  tan: real(Math.tan),
};
