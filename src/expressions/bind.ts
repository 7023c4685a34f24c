// Turns the syntax tree of an expression into a typed expression.
import { SqlError, unsupported } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { isNumeric } from '../values/type-info.js';
import { AS_CLAUSE, AS_VALUE, type Binder, type Place } from './binding/binder.js';
import { bindCall, bindCase } from './binding/calls.js';
import { bindCast } from './binding/casts.js';
import { bindJsonValue } from './binding/json-value.js';
import { bindJunction, literalTruth } from './binding/junctions.js';
import { bindBytes, bindNumber, bindString, bindTemporal, typedLike, untypedPlaceholder } from './binding/literals.js';
import {
  bindBetween,
  bindComparison,
  bindInList,
  bindIsTest,
  bindLike,
  bindRegexp,
  bindSubquery,
  bindSubqueryPredicate,
  negatedIf,
} from './binding/predicates.js';
import { call, comparison, FALSE, integerLiteral, NULL, row, TRUE } from './build.js';
import type { Expr } from './expression.js';
import { isPredicate } from './properties.js';
import { wrongWidth } from './rows.js';
import type { Scope } from './scope.js';

/** A value. A row is error 1241. */
export const bindExpression = (node: ast.Expression, scope: Scope): Expr => new ExpressionBinder(scope).scalar(node);

/** A WHERE, ON or HAVING condition. One made of literals alone becomes TRUE or FALSE. */
export function bindCondition(node: ast.Expression, scope: Scope): Expr {
  const condition = new ExpressionBinder(scope).condition(node, AS_CLAUSE);
  const truth = literalTruth(condition);
  return truth === undefined ? condition : truth ? TRUE : FALSE;
}

const ZERO = integerLiteral(0);

function notHere(errno: number, what: string): never {
  throw new SqlError(errno, `${what} cannot be used here`);
}

/** Gives an error the place of the innermost node that it passes through. */
function located(error: unknown, node: ast.Expression): unknown {
  if (error instanceof SqlError) error.offset ??= node.offset;
  return error;
}

class ExpressionBinder implements Binder {
  constructor(readonly scope: Scope) {}

  scalar(node: ast.Expression): Expr {
    const expr = this.operand(node);
    if (expr.type.kind === 'row') throw located(wrongWidth(1), node);
    return expr;
  }

  operand(node: ast.Expression): Expr {
    try {
      return this.value(node);
    } catch (error) {
      throw located(error, node);
    }
  }

  condition(node: ast.Expression, place: Place): Expr {
    try {
      return this.predicate(node, place);
    } catch (error) {
      throw located(error, node);
    }
  }

  private predicate(node: ast.Expression, place: Place): Expr {
    const { negated } = place;
    switch (node.kind) {
      case 'not':
        return this.condition(node.operand, { ...place, negated: !negated });
      case 'and':
      case 'or':
        return bindJunction(node, place, this);
      case 'comparison':
        return bindComparison(node, negated, this);
      case 'is':
        return bindIsTest(node, place, this);
      case 'between':
        return bindBetween(node, negated !== node.negated, this);
      case 'in-list':
        return bindInList(node, negated !== node.negated, this);
      case 'like':
        return negatedIf(negated !== node.negated, bindLike(node, this));
      case 'regexp':
        return negatedIf(negated !== node.negated, bindRegexp(node, this));
      case 'exists':
      case 'in-subquery':
      case 'quantified':
        return bindSubqueryPredicate(node, place, this);
      default:
        return node.kind === 'binary' && node.operator === 'xor' ? this.xor(node, negated) : this.truth(node, negated);
    }
  }

  private truth(node: ast.Expression, negated: boolean): Expr {
    const expr = this.scalar(node);
    if (isPredicate(expr)) return negatedIf(negated, expr);
    return comparison(negated ? '=' : '<>', ZERO, typedLike(expr, ZERO));
  }

  private xor({ left, right }: ast.Binary, negated: boolean): Expr {
    return call('xor', [this.condition(left, { ...AS_VALUE, negated }), this.condition(right, AS_VALUE)]);
  }

  private value(node: ast.Expression): Expr {
    const { scope } = this;
    switch (node.kind) {
      case 'column':
        return scope.column(node);
      case 'number':
        return bindNumber(node);
      case 'string':
        return bindString(node);
      case 'null':
        return NULL;
      case 'boolean':
        return node.value ? TRUE : FALSE;
      case 'hex':
      case 'bits':
        return bindBytes(node);
      case 'temporal':
        return bindTemporal(node, scope);
      case 'parameter':
        return scope.parameter?.(node) ?? untypedPlaceholder();
      case 'ellipsis':
        return untypedPlaceholder();
      case 'user-variable':
        return call(scope.assignsVariable?.(node.name.toLowerCase()) ? '@ assigned' : '@', [], node.name);
      case 'assign':
        return call(':=', [this.scalar(node.value)], node.name);
      case 'system-variable':
        return call('@@', [], node.name.toLowerCase());
      case 'unary':
        return this.unary(node);
      case 'binary':
        return this.binary(node);
      case 'row':
        return row(node.items.map((item) => this.operand(item)));
      case 'case':
        return bindCase(node, this);
      case 'collate':
        return call('collate', [this.scalar(node.operand)], node.collation);
      case 'cast':
        if (node.array) throw unsupported('CAST to an ARRAY outside a multi-valued index, and nor does MySQL');
        return bindCast(this.scalar(node.operand), node.type);
      case 'call':
        return bindCall(node, this);
      case 'json-value':
        return bindJsonValue(node, this);
      case 'subquery':
        return bindSubquery({ ...AS_VALUE, form: 'scalar', query: node.query, offset: node.offset }, this);
      case 'aggregate':
        return scope.aggregate?.(node) ?? notHere(1111, 'An aggregate');
      case 'window':
        return scope.window?.(node) ?? notHere(3593, 'A window function');
      case 'match':
        return scope.match?.(node) ?? notHere(3102, 'MATCH');
      case 'default':
      case 'inserted-value':
        return scope.columnValue?.(node) ?? notHere(3102, node.kind === 'default' ? 'DEFAULT' : 'VALUES');
      case 'not':
      case 'and':
      case 'or':
      case 'comparison':
      case 'is':
      case 'between':
      case 'in-list':
      case 'like':
      case 'regexp':
      case 'exists':
      case 'in-subquery':
      case 'quantified':
        return this.predicate(node, AS_VALUE);
    }
  }

  private unary({ operator, operand }: ast.Unary): Expr {
    if (operator === '+') return this.operand(operand);
    const expr = this.scalar(operand);
    if (operator === 'binary') return bindCast(expr, { name: 'binary' });
    return call(operator === '-' ? 'negate' : operator, [typedLike(expr, ZERO)]);
  }

  private binary(node: ast.Binary): Expr {
    if (node.operator === 'xor') return this.xor(node, false);
    const left = this.scalar(node.left);
    const right = this.scalar(node.right);
    const asNumber = (expr: Expr, other: Expr): Expr => typedLike(expr, isNumeric(other.type) ? other : ZERO);
    return call(node.operator, [asNumber(left, right), asNumber(right, left)]);
  }
}
