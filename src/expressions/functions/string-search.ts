import { comparisonCollation } from '../../values/coercibility.js';
import { comparatorFor } from '../../values/compare.js';
import { characterCount, isAscii } from '../../values/encoding.js';
import { asUnsigned } from '../../values/integer.js';
import { classOf, decimalType, displayLength, DOUBLE, integerType, stringType } from '../../values/type-info.js';
import type { Collation, SqlType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Expr } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import {
  bytes,
  count,
  integer,
  NULLABLE,
  operandsFrom,
  optional,
  ownText,
  scalar,
  text,
  textFrom,
  typesOf,
  type Parameter,
} from './signature.js';
import { joinWithinLimit } from './string-editing.js';

const POSITION = integerType(11);
const LENGTH = integerType(10);
const SET_BITS = 64;

/** A function of two strings, read under the collation that they are compared in, and an optional position. */
function comparing(
  name: string,
  type: SqlType,
  body: (collation: Collation, a: string, b: string, position: number) => Value,
): FunctionDefinition {
  const collationFor = (args: readonly Expr[]): Collation => comparisonCollation(typesOf(args.slice(0, 2)), name);
  return {
    arity: [2, 2],
    type(args) {
      collationFor(args);
      return type;
    },
    compile(call, compiler) {
      const collation = collationFor(call.args);
      const compared: Parameter<string> = (operand) =>
        compiler.as(operand, stringType(0, collation)) as () => string | null;
      const definition = scalar([compared, compared, optional(count, 1)], type, (a, b, at) =>
        body(collation, a, b, at),
      );
      return definition.compile!(call, compiler);
    },
  };
}

function locate(collation: Collation, needle: string, haystack: string, position: number): number {
  if (position < 1 || position > haystack.length + 1) return 0;
  if (isAscii(needle) && isAscii(haystack)) {
    if (collation.caseSensitive) return haystack.indexOf(needle, position - 1) + 1;
    return haystack.toLowerCase().indexOf(needle.toLowerCase(), position - 1) + 1;
  }
  const [wanted, keys] = [needle, haystack].map((source) => Array.from(source, (each) => collation.equalityKey(each)));
  for (let at = position - 1; at + wanted.length <= keys.length; at++) {
    if (wanted.every((key, offset) => key === keys[at + offset])) return at + 1;
  }
  return 0;
}

function findInSet(collation: Collation, needle: string, list: string): number {
  return list === '' ? 0 : list.split(',').findIndex((member) => collation.compare(member, needle) === 0) + 1;
}

function fieldType(args: readonly Expr[]): SqlType {
  const classes = args.filter((arg) => arg.type.kind !== 'null').map((arg) => classOf(arg.type));
  if (classes.every((each) => each === 'string')) return stringType(0, comparisonCollation(typesOf(args), 'field'));
  return classes.every((each) => each === 'integer' || each === 'decimal') ? decimalType(65, 30) : DOUBLE;
}

const lengthsOf = (args: readonly Expr[]): number[] => args.map((arg) => displayLength(arg.type));
const hasBit = (bits: Integer, at: number): boolean => ((BigInt(asUnsigned(bits)) >> BigInt(at)) & 1n) === 1n;

function exportSet(bits: Integer, on: string, off: string, separator: string, width: number): string | null {
  const length = width < 0 ? SET_BITS : Math.min(width, SET_BITS);
  return joinWithinLimit(
    Array.from({ length }, (_, at) => (hasBit(bits, at) ? on : off)),
    separator,
  );
}

export const STRING_SEARCH_FUNCTIONS: FunctionFamily = {
  bit_length: scalar([bytes], LENGTH, (source) => source.length * 8),
  char_length: scalar([ownText], LENGTH, characterCount),
  elt: {
    arity: [2, Infinity],
    type: ([, ...choices]) =>
      textFrom(
        choices,
        lengthsOf(choices).reduce((a, b) => Math.max(a, b)),
        'elt',
      ),
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const position = compiler.integer(call.args[0]);
      const choices = operandsFrom(1, text, call, compiler);
      return () => choices[Number(position()) - 1]?.() ?? null;
    },
  },
  export_set: scalar(
    [integer, text, text, optional(text, ','), optional(count, SET_BITS)],
    (args) => {
      const [on, off, separator = 1] = lengthsOf(args.slice(1, 4));
      return textFrom(args.slice(1, 4), Math.max(on, off) * SET_BITS + separator * (SET_BITS - 1), 'export_set');
    },
    exportSet,
    NULLABLE,
  ),
  field: {
    arity: [2, Infinity],
    type: () => integerType(3),
    nullable: false,
    toleratesNull: true,
    compile({ args }, compiler) {
      const compared = fieldType(args);
      const compare = comparatorFor(compared);
      const [wanted, ...choices] = args.map((operand) => compiler.as(operand, compared));
      return () => {
        const value = wanted();
        return value === null ? 0 : choices.findIndex((choice) => compare(choice(), value) === 0) + 1;
      };
    },
  },
  find_in_set: comparing('find_in_set', integerType(3), findInSet),
  instr: {
    ...comparing('locate', POSITION, (collation, haystack, needle) => locate(collation, needle, haystack, 1)),
    print: ([haystack, needle]) => `locate(${needle},${haystack})`,
  },
  length: scalar([bytes], LENGTH, (source) => source.length),
  locate: { ...comparing('locate', POSITION, locate), arity: [2, 3] },
  make_set: {
    arity: [2, Infinity],
    type: ([, ...members]) =>
      textFrom(
        members,
        lengthsOf(members).reduce((a, b) => a + b + 1),
        'make_set',
      ),
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const chosen = compiler.integer(call.args[0]);
      const members = operandsFrom(1, text, call, compiler);
      return () => {
        const bits = chosen();
        if (bits === null) return null;
        return joinWithinLimit(
          members.flatMap((member, at) => (hasBit(bits, at) ? (member() ?? []) : [])),
          ',',
        );
      };
    },
  },
  strcmp: comparing('strcmp', integerType(2), (collation, a, b) => collation.compare(a, b)),
};
