// Shows the conversions in comparisons between two operands that are not constant.
//
//   number = text   →   cast(number as double) = cast(text as double)
import { cast } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Comparison, Expr } from '../../expressions/expression.js';
import { mapArgs, withArgs } from '../../expressions/walk.js';
import { DATE, DOUBLE, hasDate, isNumeric, isTemporal, temporalType } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';

export function addImplicitCasts(expr: Expr, constants: Constants): Expr {
  if (expr.args.length === 0) return expr;
  const node = mapArgs(expr, (arg) => addImplicitCasts(arg, constants));
  if (node.kind !== 'comparison' || !mayConvert(node) || node.args.some((arg) => constants.isConstant(arg)))
    return node;
  return mapCasts(node);
}

const mayConvert = ({ comparedAs }: Comparison): boolean =>
  comparedAs.kind === 'double' || comparedAs.kind === 'datetime';

function mapCasts(node: Comparison): Expr {
  const args = node.args.map((arg, at) => {
    const other = node.args[1 - at].type;
    if (node.comparedAs.kind === 'datetime') return castToDate(arg, other);
    const isDouble = arg.type.kind === 'float' && arg.type.bytes === 8;
    return isDouble || (isNumeric(arg.type) && isNumeric(other)) ? arg : cast(arg, DOUBLE);
  });
  return withArgs(node, args);
}

function castToDate(operand: Expr, other: SqlType): Expr {
  const { type } = operand;
  if (type.kind === 'year' || other.kind === 'year') return operand;
  if (hasDate(type) && (type.kind !== 'date' || other.kind === 'date' || !isTemporal(other))) return operand;
  if (other.kind === 'date' && !isTemporal(type)) return cast(operand, DATE);
  // It prints without its fraction digits, and must lose none.
  return cast(operand, temporalType('datetime', 6), 'datetime');
}
