import { LimitError } from '../../support/errors.js';
import { aggregateCollations, COERCIBILITY } from '../../values/coercibility.js';
import { BINARY, DEFAULT_COLLATION } from '../../values/collations.js';
import { datetimeReader, integerReader, textReader, timeReader, type Reader } from '../../values/convert.js';
import type { Decimal } from '../../values/decimal.js';
import { hasZeroPart, MAX_FRACTION_DIGITS } from '../../values/temporal.js';
import { parseDatetime, parseTime } from '../../values/temporal-parse.js';
import { collationOf, scaleOf, stringType } from '../../values/type-info.js';
import type { Collation, SqlType, StringType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Evaluator } from '../environment.js';
import type { Call, Expr } from '../expression.js';
import type { Compiler, FunctionDefinition } from './definition.js';

const MAX_ALLOWED_PACKET = 64 * 1024 * 1024;
/** Work on longer strings, character by character, could exhaust the heap. */
const MAX_COMPUTED_LENGTH = 8 * 1024 * 1024;

/** Whether a result of this length is NULL, as MySQL makes one that it could not send. */
export function isTooLong(length: number): boolean {
  if (length > MAX_COMPUTED_LENGTH && length <= MAX_ALLOWED_PACKET) {
    throw new LimitError('size', `A computed string may have at most ${MAX_COMPUTED_LENGTH} characters`);
  }
  return length > MAX_ALLOWED_PACKET;
}

/** How a function reads one operand. */
export interface Parameter<T> {
  (operand: Expr, compiler: Compiler, call: Call): () => T | null;
  /** Present if the operand may be left out. */
  readonly fallback?: { readonly value: T };
}

export type TypeRule = SqlType | FunctionDefinition['type'];
export type Traits = Partial<Omit<FunctionDefinition, 'type' | 'compile'>>;

export const NULLABLE: Traits = { nullable: true };

const typeRule = (rule: TypeRule): FunctionDefinition['type'] => (typeof rule === 'function' ? rule : () => rule);

/** A parameter that converts its operand, unless that is NULL. */
export const reading =
  <T>(readerFor: (type: SqlType, call: Call) => Reader<T | null>): Parameter<T> =>
  (operand, compiler, call) => {
    const evaluate = compiler.value(operand);
    const read = readerFor(operand.type, call);
    return () => {
      const value = evaluate();
      return value === null ? null : read(value);
    };
  };

/** A parameter that goes on to transform what another has read. */
export const refined =
  <T, U>(parameter: Parameter<T>, refine: (value: T) => U | null): Parameter<U> =>
  (operand, compiler, call) => {
    const read = parameter(operand, compiler, call);
    return () => {
      const value = read();
      return value === null ? null : refine(value);
    };
  };

/** As `refined`, for costly work on an operand that seldom changes, such as a pattern. */
export const prepared =
  <T, U>(parameter: Parameter<T>, prepare: (value: T) => U): Parameter<U> =>
  (operand, compiler, call) => {
    let last: { source: T; result: U } | undefined;
    return refined(parameter, (source) => {
      if (last?.source !== source) last = { source, result: prepare(source) };
      return last.result;
    })(operand, compiler, call);
  };

export const optional = <T, F = T>(parameter: Parameter<T>, value: F): NoInfer<Parameter<T | F>> =>
  Object.assign((...args: Parameters<Parameter<T>>) => parameter(...args), { fallback: { value } });

export const anyValue: Parameter<Value> = (operand, compiler) => compiler.value(operand);
export const integer: Parameter<Integer> = (operand, compiler) => compiler.integer(operand);
/** A count or a position, where exactness beyond 2^53 makes no difference. */
export const count: Parameter<number> = refined(integer, Number);
export const double: Parameter<number> = (operand, compiler) => compiler.double(operand);
export const decimal: Parameter<Decimal> = (operand, compiler) => compiler.decimal(operand);
/** In the operand's own character set. */
export const ownText: Parameter<string> = (operand, compiler) => compiler.text(operand);
export const unicodeText = reading((type) => textReader(type));
/** In the character set of the call's result. */
export const text = reading((type, call) => textReader(type, collationOf(call.type)));
export const bytes = reading((type) => textReader(type, BINARY));
export const time = reading(timeReader);
export const datetime = reading(datetimeReader);
/** A date that is on the calendar: one with a zero month or day reads as NULL. */
export const calendarDate = refined(datetime, (value) => (hasZeroPart(value) ? null : value));

type Operand = () => unknown;

/** The usual few arities are spelled out, so that a call allocates nothing. */
function callWith(operands: readonly Operand[], call: Call, body: (...args: unknown[]) => Value): Evaluator {
  const [first, second] = operands;
  if (operands.length === 1) {
    return () => {
      const a = first();
      return a === null ? null : body(a, call);
    };
  }
  if (operands.length === 2) {
    return () => {
      const a = first();
      const b = second();
      return a === null || b === null ? null : body(a, b, call);
    };
  }
  return () => {
    const values = operands.map((operand) => operand());
    return values.includes(null) ? null : body(...values, call);
  };
}

/** A function that is NULL when any operand is. `body` gets the operands, then the call. */
export function scalar<Args extends unknown[]>(
  parameters: { [At in keyof Args]: Parameter<Args[At]> },
  type: TypeRule,
  body: NoInfer<(...args: [...Args, Call]) => Value>,
  traits?: Traits,
): FunctionDefinition {
  return {
    arity: [parameters.filter((parameter) => !parameter.fallback).length, parameters.length],
    type: typeRule(type),
    compile(call, compiler) {
      const operands = parameters.map((parameter, at): Operand => {
        const fallback = parameter.fallback?.value;
        return at < call.args.length ? parameter(call.args[at], compiler, call) : () => fallback;
      });
      return callWith(operands, call, body as (...args: unknown[]) => Value);
    },
    ...traits,
  };
}

/** The call's operands from `start` on, all read alike. */
export const operandsFrom = <T>(start: number, parameter: Parameter<T>, call: Call, compiler: Compiler) =>
  call.args.slice(start).map((operand) => parameter(operand, compiler, call));

/** What a type rule can know of an operand: the value of a literal, or of a negated one. */
export function writtenInteger(operand: Expr | undefined): number | undefined {
  if (operand?.kind === 'literal') {
    return operand.value === null ? undefined : Number(integerReader(operand.type)(operand.value));
  }
  if (operand?.kind !== 'call' || operand.name !== 'negate') return undefined;
  const negated = writtenInteger(operand.args[0]);
  return negated === undefined ? undefined : -negated;
}

export const writtenText = (operand: Expr): string | undefined =>
  operand.kind === 'literal' && operand.value !== null ? textReader(operand.type)(operand.value) : undefined;

/** The fractional digits of an operand read as a time. A string's are known only if it is a literal. */
export function fractionDigitsOf(operand: Expr): number {
  const written = operand.type.kind === 'string' ? writtenText(operand) : undefined;
  const parsed = written === undefined ? null : (parseDatetime(written) ?? parseTime(written));
  return Math.min(parsed?.fractionDigits ?? scaleOf(operand.type) ?? MAX_FRACTION_DIGITS, MAX_FRACTION_DIGITS);
}

export const typesOf = (args: readonly Expr[]): SqlType[] => args.map((arg) => arg.type);

/** Text that owes nothing to an operand's collation. */
export const freshText = (length: number, collation: Collation = DEFAULT_COLLATION): StringType =>
  stringType(length, collation, COERCIBILITY.literal);

/** Text that takes its collation from these operands. */
export function textFrom(sources: readonly Expr[], length: number, operation: string): StringType {
  const { collation, coercibility } = aggregateCollations(typesOf(sources), operation);
  return stringType(length, collation, coercibility);
}
