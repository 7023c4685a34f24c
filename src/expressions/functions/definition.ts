import type { Decimal } from '../../values/decimal.js';
import type { SqlType } from '../../values/types.js';
import type { Integer, Value } from '../../values/value.js';
import type { Environment, Evaluator } from '../environment.js';
import type { Call, Expr } from '../expression.js';

/** Compiles a call's operands, converted as MySQL converts them. Each reader gives null for SQL NULL. */
export interface Compiler {
  readonly environment: Environment;
  /** In the operand's own type. */
  value(operand: Expr): Evaluator;
  as(operand: Expr, type: SqlType): Evaluator;
  /** Rounded. An unsigned operand keeps its value. */
  integer(operand: Expr): () => Integer | null;
  double(operand: Expr): () => number | null;
  /** At the operand's own scale. */
  decimal(operand: Expr): () => Decimal | null;
  /** Its text form; a string operand stays in its own character set. */
  text(operand: Expr): () => string | null;
  /** UNKNOWN counts as false. */
  condition(operand: Expr): () => boolean;
  /** The value of an operand that is made of literals alone, else undefined. */
  constant(operand: Expr): Value | undefined;
  /** Orders two values that are not NULL, each in its own operand's type, as a comparison of the operands would. */
  comparer(left: Expr, right: Expr): (a: Value, b: Value) => number;
  /** The call as MySQL would print it, for an error message. */
  describe(expr: Expr): string;
}

/** A scalar function or operator: its type rule and its evaluation, side by side. */
export interface FunctionDefinition {
  /** The fewest and the most arguments; the most may be Infinity. */
  readonly arity: readonly [number, number];
  /** May throw the SqlError that MySQL raises while resolving the call. */
  type(args: readonly Expr[], modifier?: string): SqlType;
  /** Absent: nullable when an argument is. */
  readonly nullable?: boolean | ((args: readonly Expr[]) => boolean);
  /** A NULL argument need not make the result NULL, so the call does not reject NULLs. */
  readonly toleratesNull?: boolean;
  /**
   * Absent: a function of its arguments alone. `statement`: fixed for one statement, as NOW() is.
   * `row`: may differ each time it is evaluated, as RAND() does.
   */
  readonly varies?: 'statement' | 'row';
  /** It gives a truth value, so as a condition it needs no `0 <>`. */
  readonly predicate?: boolean;
  /** It has syntax of its own or is made by a rewrite, and cannot be called by this name. */
  readonly internal?: boolean;
  /** Absent: `name(a,b)`. `args` are the printed operands. */
  print?(args: readonly string[], call: Call): string;
  /** The result is in `call.type`. Absent: the function plans, and executing it is error 1235. */
  compile?(call: Call, compiler: Compiler): Evaluator;
}

/** Definitions by the lower-case name that MySQL prints. The binder knows their other spellings. */
export type FunctionFamily = Readonly<Record<string, FunctionDefinition>>;
