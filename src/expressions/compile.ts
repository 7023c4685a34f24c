// The one evaluator: constant folding, generated columns and execution all run these closures.
import { SqlError, unsupported } from '../support/errors.js';
import { converter, needsNoConversion } from '../values/convert.js';
import type { Decimal } from '../values/decimal.js';
import { BIGINT, classOf, collationOf, decimalType, DOUBLE, isNumeric, stringType } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer, Value } from '../values/value.js';
import { comparedValue, comparisonOrder } from './compared-value.js';
import { comparedAs } from './comparison-type.js';
import type { Environment, Evaluator } from './environment.js';
import { compileBetween, compileComparison, compileEqualitySet } from './evaluation/comparisons.js';
import { compileInList } from './evaluation/in-list.js';
import { compileLike } from './evaluation/like.js';
import { allOf, allTrue, anyOf, anyTrue, negation } from './evaluation/logic.js';
import type { Call, Expr, Guard, NullTest, TruthTest, Wrapper } from './expression.js';
import type { Compiler } from './functions/definition.js';
import { definitionOf } from './functions/registry.js';
import { inNumericContext } from './literals.js';
import { printExpr } from './print.js';
import { isLiteralConstant, isPredicate, isRowIndependent } from './properties.js';

const ANY_DECIMAL = decimalType(65, 30);

/** The value is in `expr.type`. */
export const compile = (expr: Expr, environment: Environment): Evaluator =>
  new ExpressionCompiler(environment).value(expr);

/** True only where the condition is TRUE. */
export const compileCondition = (expr: Expr, environment: Environment): (() => boolean) =>
  new ExpressionCompiler(environment).condition(expr);

/** The value of an expression of literals alone. Undefined for any other, and if evaluating it is an error. */
export function literalValue(expr: Expr): Value | undefined {
  if (expr.kind === 'literal') return expr.value;
  return isLiteralConstant(expr) ? WITHOUT_ROWS.constant(expr) : undefined;
}

/** Whether a value counts as TRUE. */
export const isTruthy = (value: Value, type: SqlType): boolean =>
  value !== null && (classOf(type) === 'integer' ? value : converter(type, DOUBLE)(value)) !== 0;

function missing(what: string): never {
  throw unsupported(`evaluating ${what} here`);
}

/** Computed on first use, so that an error in a branch that is never taken is never raised. */
function once(evaluate: Evaluator): Evaluator {
  let value: Value | undefined;
  return () => (value === undefined ? (value = evaluate()) : value);
}

class ExpressionCompiler implements Compiler {
  /** Set while compiling the inside of an expression that is itself computed once. */
  private withinConstant = false;

  constructor(readonly environment: Environment) {}

  value(expr: Expr): Evaluator {
    if (expr.kind === 'literal') {
      const { value } = expr;
      return () => value;
    }
    const substitute = this.environment.substitute?.(expr);
    if (substitute) return substitute;
    if (this.withinConstant || !isRowIndependent(expr)) return this.node(expr);
    this.withinConstant = true;
    try {
      return once(this.node(expr));
    } finally {
      this.withinConstant = false;
    }
  }

  as(operand: Expr, type: SqlType): Evaluator {
    const source = isNumeric(type) ? inNumericContext(operand) : operand;
    const read = this.value(source);
    if (needsNoConversion(source.type, type)) return read;
    const convert = converter(source.type, type);
    const converted = (): Value => convert(read());
    return isRowIndependent(source) ? once(converted) : converted;
  }

  integer(operand: Expr): () => Integer | null {
    return this.as(operand, BIGINT) as () => Integer | null;
  }

  double(operand: Expr): () => number | null {
    return this.as(operand, DOUBLE) as () => number | null;
  }

  decimal(operand: Expr): () => Decimal | null {
    return this.as(operand, ANY_DECIMAL) as () => Decimal | null;
  }

  text(operand: Expr): () => string | null {
    return this.as(operand, stringType(0, collationOf(operand.type))) as () => string | null;
  }

  condition(expr: Expr): () => boolean {
    if ((expr.kind === 'and' || expr.kind === 'or') && !this.environment.substitute?.(expr)) {
      const operands = expr.args.map((arg) => this.topLevelTruth(arg));
      return expr.kind === 'and' ? allTrue(operands) : anyTrue(operands);
    }
    const truth = this.truth(expr);
    return () => truth() === 1;
  }

  constant(operand: Expr): Value | undefined {
    if (operand.kind === 'literal') return operand.value;
    if (!isRowIndependent(operand)) return undefined;
    try {
      return this.value(operand)();
    } catch (error) {
      // The error is raised again if a row ever needs the value.
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  comparer(left: Expr, right: Expr): (a: Value, b: Value) => number {
    const as = comparedAs(left, right);
    const order = comparisonOrder(left, right, as);
    const convertLeft = comparedValue(left, as).convert;
    const convertRight = comparedValue(right, as).convert;
    return (a, b) => order(convertLeft(a), convertRight(b));
  }

  describe(expr: Expr): string {
    return printExpr(expr, { format: 'json' });
  }

  /** 1, 0 or null. */
  private truth(expr: Expr): Evaluator {
    if (isPredicate(expr) && expr.kind !== 'match') return this.value(expr);
    const read = classOf(expr.type) === 'integer' ? this.value(expr) : this.double(expr);
    return () => {
      const value = read();
      return value === null ? null : value === 0 ? 0 : 1;
    };
  }

  /** As `truth`, but free to give 0 for UNKNOWN. */
  private topLevelTruth(expr: Expr): Evaluator {
    if (expr.kind !== 'and' && expr.kind !== 'or') return this.truth(expr);
    const holds = this.condition(expr);
    return () => (holds() ? 1 : 0);
  }

  private node(expr: Exclude<Expr, { kind: 'literal' }>): Evaluator {
    const { environment } = this;
    switch (expr.kind) {
      case 'placeholder':
        throw unsupported('executing a statement with a ? that has no value; give it in `parameters`');
      case 'column':
        // A multi-valued index's column holds single elements, so the array is computed afresh.
        return expr.standsFor?.type.kind === 'json' && expr.type.kind === 'json'
          ? this.value(expr.standsFor)
          : environment.column(expr);
      case 'comparison':
        return compileComparison(expr, this);
      case 'equality-set':
        return compileEqualitySet(expr, this);
      case 'and':
        return allOf(expr.args.map((arg) => this.truth(arg)));
      case 'or':
        return anyOf(expr.args.map((arg) => this.truth(arg)));
      case 'not':
        return negation(this.truth(expr.args[0]));
      case 'row':
        return missing('a row');
      case 'is-null':
        return this.nullTest(expr);
      case 'truth-test':
        return this.truthTest(expr);
      case 'between':
        return compileBetween(expr, this);
      case 'in-list':
        return compileInList(expr, this);
      case 'like':
        return compileLike(expr, this);
      case 'call':
        return this.call(expr);
      case 'match':
        return environment.match?.(expr) ?? missing('MATCH');
      case 'aggregate':
        return environment.aggregate?.(expr) ?? missing('an aggregate');
      case 'window':
        return environment.window?.(expr) ?? missing('a window function');
      case 'subquery':
        return environment.subquery?.(expr) ?? missing('a subquery');
      case 'wrapper':
        return this.wrapper(expr);
      case 'guard':
        return this.guard(expr);
    }
  }

  private nullTest({ args, negated }: NullTest): Evaluator {
    const read = this.value(args[0]);
    return negated ? () => (read() === null ? 0 : 1) : () => (read() === null ? 1 : 0);
  }

  private truthTest({ args, test }: TruthTest): Evaluator {
    const truth = this.truth(args[0]);
    const wanted = test.endsWith('true') ? 1 : 0;
    const [matching, other] = test.startsWith('not') ? [0, 1] : [1, 0];
    return () => (truth() === wanted ? matching : other);
  }

  private call(call: Call): Evaluator {
    const evaluator = definitionOf(call)?.compile?.(call, this);
    if (evaluator) return evaluator;
    throw unsupported(`executing the ${call.stored ? 'stored ' : ''}function ${call.name.toUpperCase()}`);
  }

  private wrapper(node: Wrapper): Evaluator {
    const operand = this.value(node.args[0]);
    const stateful = this.environment.wrapper?.(node, operand);
    if (stateful) return stateful;
    if (node.role === 'not-null-test') return () => (operand() === null ? 0 : 1);
    if (node.role !== 'any' && node.role !== 'all') return operand;
    const result = node.role === 'all' ? negation(operand) : operand;
    const extreme = node.args[0].kind === 'comparison' ? node.args[0].args[1] : undefined;
    if (extreme?.kind !== 'subquery' || extreme.form !== 'scalar') return result;
    // A subquery that selects MIN or MAX for an ANY or ALL gives NULL for no rows.
    const readExtreme = this.value(extreme);
    const ofNoRows = node.role === 'all' ? 1 : 0;
    return () => result() ?? (readExtreme() === null ? ofNoRows : null);
  }

  private guard(node: Guard): Evaluator {
    const truth = this.truth(node.args[0]);
    const isOn = this.environment.guard?.(node);
    return isOn ? () => (isOn() ? truth() : 1) : truth;
  }
}

const WITHOUT_ROWS = new ExpressionCompiler({ column: () => missing('a column') });
