// Puts an equality set's constant in place of its columns, wherever that cannot change the outcome.
import { literal, wrap } from '../../expressions/build.js';
import { comparedAs } from '../../expressions/comparison-type.js';
import type { ColumnRef, ComparedAs, Expr, InList, Subquery } from '../../expressions/expression.js';
import { isLiteralConstant } from '../../expressions/properties.js';
import { mapArgs } from '../../expressions/walk.js';
import { transformQuery } from '../../query/transform.js';
import { blocksOf } from '../../query/walk.js';
import { converter } from '../../values/convert.js';
import { classOf, collationOf, hasDate, isTemporal, stringType } from '../../values/type-info.js';

type ConstantOf = (column: ColumnRef) => Expr | undefined;

/** Whether the column takes part in the comparison as itself, and not converted to something else. */
function keepsOwnType({ type }: ColumnRef, as: ComparedAs): boolean {
  switch (as.kind) {
    case 'string':
      return !isTemporal(type) && as.collation === collationOf(type);
    case 'datetime':
      return hasDate(type);
    case 'time':
    case 'json':
      return type.kind === as.kind;
    default:
      return classOf(type) === as.kind;
  }
}

/** An IN list keeps no comparison type of its own, so a string that stands for a column must bring the column's. */
function forInList(list: InList, position: number, column: ColumnRef, constant: Expr): Expr | undefined {
  const others = position === 0 ? list.args.slice(1) : [list.args[0]];
  if (!others.every((other) => other.type.kind === 'null' || keepsOwnType(column, comparedAs(column, other)))) return;
  if (classOf(column.type) !== 'string' || constant.type.kind === 'json') return constant;
  if (constant.kind !== 'literal') return undefined;
  const type = isTemporal(column.type) ? column.type : stringType(0, collationOf(column.type));
  const value = converter(constant.type, type.kind === 'date' ? { ...type, kind: 'datetime' } : type)(constant.value);
  return literal(value, type, constant.text, 'converted');
}

function replacement(parent: Expr, position: number, column: ColumnRef, constant: Expr): Expr | undefined {
  if (column.merged || (constant.nullable && !column.nullable)) return undefined;
  switch (parent.kind) {
    case 'comparison':
    case 'between':
      return keepsOwnType(column, parent.comparedAs) ? constant : undefined;
    case 'like':
    case 'row':
      return undefined;
    case 'in-list':
      return forInList(parent, position, column, constant);
    default:
      return classOf(column.type) === 'string' ? undefined : constant;
  }
}

export function substituteConstants(predicate: Expr, constantOf: ConstantOf): Expr {
  if (predicate.kind === 'match' || predicate.kind === 'aggregate' || predicate.kind === 'equality-set')
    return predicate;
  const result = mapArgs(predicate, (arg, position) => {
    if (arg.kind !== 'column') return arg.args.length === 0 ? arg : substituteConstants(arg, constantOf);
    const constant = constantOf(arg);
    return (constant && replacement(predicate, position, arg, constant)) ?? arg;
  });
  if (result === predicate) return result;
  if (result.kind === 'subquery' && isLiteralConstant(result.args[0])) return withConstantOperand(result);
  // The operands are still compared as the column was: a date's string stays a date.
  return 'comparedAs' in predicate ? { ...predicate, args: result.args } : result;
}

/** IN-to-EXISTS copied the left operand into the subquery, which stops depending on it once that is a constant. */
function withConstantOperand(subquery: Subquery): Subquery {
  const numbers = blocksOf(subquery.query).map((block) => block.number);
  const query = transformQuery(subquery.query, {
    expr: (node) =>
      node.kind === 'comparison' && node.injectedBy !== undefined && numbers.includes(node.injectedBy)
        ? { ...node, args: [wrap('cache', subquery.args[0]), node.args[1]] }
        : node,
  });
  return { ...subquery, query };
}
