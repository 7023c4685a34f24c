import { SqlError } from '../../support/errors.js';
import { BIGINT, BOOLEAN, INT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { unifyTypes } from '../../values/unify.js';
import type { Evaluator } from '../environment.js';
import type { Call, Expr } from '../expression.js';
import type { Compiler, FunctionDefinition, FunctionFamily } from './definition.js';

const unified = (results: readonly Expr[], operation: string): SqlType =>
  unifyTypes(
    results.map((result) => result.type),
    operation,
  );

const firstNotNull = (name: string, arity: FunctionDefinition['arity']): FunctionDefinition => ({
  arity,
  toleratesNull: true,
  type: (args) => unified(args, name),
  nullable: (args) => args.every((arg) => arg.nullable),
  compile({ args, type }, compiler) {
    const readers = args.map((arg) => compiler.as(arg, type));
    return () => {
      for (let at = 0; at < readers.length; at++) {
        const value = readers[at]();
        if (value !== null) return value;
      }
      return null;
    };
  },
});

/** A CASE's `args` are its operand if it has one, each WHEN with its THEN, and its ELSE if it has one. */
function partsOfCase<T>(args: readonly T[], hasOperand: boolean): { whens: T[]; thens: T[]; otherwise?: T } {
  const whens: T[] = [];
  const thens: T[] = [];
  let at = hasOperand ? 1 : 0;
  for (; at + 1 < args.length; at += 2) {
    whens.push(args[at]);
    thens.push(args[at + 1]);
  }
  return { whens, thens, otherwise: args[at] };
}

/** Finds the branch that a CASE takes; -1 for none. */
function branchFinder({ args }: Call, hasOperand: boolean, compiler: Compiler): () => number {
  const { whens } = partsOfCase(args, hasOperand);
  if (!hasOperand) {
    const conditions = whens.map((when) => compiler.condition(when));
    return () => {
      for (let at = 0; at < conditions.length; at++) if (conditions[at]()) return at;
      return -1;
    };
  }
  const readOperand = compiler.value(args[0]);
  const candidates = whens.map((when) => ({ read: compiler.value(when), order: compiler.comparer(args[0], when) }));
  return () => {
    const operand = readOperand();
    if (operand === null) return -1;
    return candidates.findIndex(({ read, order }) => {
      const value = read();
      return value !== null && order(operand, value) === 0;
    });
  };
}

const caseExpression = (hasOperand: boolean): FunctionDefinition => ({
  arity: [2, Infinity],
  internal: true,
  toleratesNull: true,
  type(args) {
    const { thens, otherwise } = partsOfCase(args, hasOperand);
    return unified(otherwise ? [...thens, otherwise] : thens, 'case');
  },
  nullable(args) {
    const { thens, otherwise } = partsOfCase(args, hasOperand);
    return (otherwise?.nullable ?? true) || thens.some((then) => then.nullable);
  },
  print(args) {
    const { whens, thens, otherwise } = partsOfCase(args, hasOperand);
    const branches = whens.map((when, at) => `when ${when} then ${thens[at]} `).join('');
    return `(case ${hasOperand ? `${args[0]} ` : ''}${branches}${otherwise ? `else ${otherwise} ` : ''}end)`;
  },
  compile(call, compiler) {
    const { thens, otherwise } = partsOfCase(call.args, hasOperand);
    const findBranch = branchFinder(call, hasOperand, compiler);
    const results = thens.map((then) => compiler.as(then, call.type));
    const fallback: Evaluator = otherwise ? compiler.as(otherwise, call.type) : () => null;
    return () => {
      const branch = findBranch();
      return branch < 0 ? fallback() : results[branch]();
    };
  },
});

export const CONTROL_FLOW: FunctionFamily = {
  case: caseExpression(false),
  'case of': caseExpression(true),
  coalesce: firstNotNull('coalesce', [1, Infinity]),
  ifnull: firstNotNull('ifnull', [2, 2]),
  if: {
    arity: [3, 3],
    toleratesNull: true,
    type: (args) => unified(args.slice(1), 'if'),
    nullable: (args) => args[1].nullable || args[2].nullable,
    compile({ args, type }, compiler) {
      const holds = compiler.condition(args[0]);
      const [then, otherwise] = [compiler.as(args[1], type), compiler.as(args[2], type)];
      return () => (holds() ? then() : otherwise());
    },
  },
  nullif: {
    arity: [2, 2],
    toleratesNull: true,
    nullable: true,
    type: (args) => unified([args[0]], 'nullif'),
    compile({ args: [left, right], type }, compiler) {
      const [readLeft, readRight, result] = [compiler.value(left), compiler.value(right), compiler.as(left, type)];
      const order = compiler.comparer(left, right);
      return () => {
        const a = readLeft();
        const b = readRight();
        return a !== null && b !== null && order(a, b) === 0 ? null : result();
      };
    },
  },
  any_value: {
    arity: [1, 1],
    toleratesNull: true,
    type: (args) => args[0].type,
    compile: ({ args }, compiler) => compiler.value(args[0]),
  },
  interval: {
    arity: [2, Infinity],
    toleratesNull: true,
    nullable: false,
    type: () => INT,
    compile({ args }, compiler) {
      const [read, ...bounds] = args.map((arg) => compiler.double(arg));
      return () => {
        const value = read();
        if (value === null) return -1;
        const above = bounds.findIndex((bound) => (bound() ?? -Infinity) > value);
        return above < 0 ? bounds.length : above;
      };
    },
  },
  grouping: {
    arity: [1, 64],
    toleratesNull: true,
    nullable: false,
    type: () => BIGINT,
    compile({ args }, { environment }) {
      const tests = args.map((arg) => environment.rolledUp?.(rollupPosition(arg)));
      return () => tests.reduce((bits, isRolledUp) => bits * 2 + (isRolledUp?.() ? 1 : 0), 0);
    },
  },
  reject_if: {
    arity: [1, 1],
    internal: true,
    predicate: true,
    toleratesNull: true,
    nullable: false,
    type: () => BOOLEAN,
    compile({ args }, compiler) {
      const hasSeveralRows = compiler.condition(args[0]);
      return () => {
        if (hasSeveralRows()) throw new SqlError(1242, 'The subquery returns more than one row');
        return 1;
      };
    },
  },
};

function rollupPosition(expr: Expr): number {
  if (expr.kind !== 'wrapper') throw new SqlError(3602, 'An argument of GROUPING is not in the GROUP BY');
  return expr.position ?? rollupPosition(expr.args[0]);
}
