// Fits each constant that is compared with a column to the column's type, deciding the comparison where that does.
//
//   tiny < 300   →   TRUE          i > 2.5   →   i > 2          price = 5   →   price = 5.00
import { call, comparison, equalitySet, FALSE, integerLiteral, isNull, NULL, TRUE } from '../../expressions/build.js';
import { comparedAs, MIRRORED } from '../../expressions/comparison-type.js';
import { literalValue } from '../../expressions/compile.js';
import type { Comparison, ComparisonOperator, EqualitySet, Expr } from '../../expressions/expression.js';
import { inNumericContext } from '../../expressions/literals.js';
import { mapArgs } from '../../expressions/walk.js';
import { isNumeric } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { placeConstant, type Placement } from './constant-placement.js';

/** `column operator constant` holds for every value, for none, or as this other comparison does. */
type Folded = boolean | { readonly operator: ComparisonOperator; readonly constant: Expr } | undefined;

/** Folds a top-level predicate and the comparisons within it. */
export const foldPredicate = (predicate: Expr): Expr => fold(predicate, true);

const foldOperand = (operand: Expr): Expr => fold(operand, false);

function fold(expr: Expr, topLevel: boolean): Expr {
  if (expr.args.length === 0 || expr.kind === 'aggregate' || expr.kind === 'wrapper') return expr;
  if (expr.kind === 'equality-set') return foldSet(expr);
  return (expr.kind === 'comparison' ? foldComparison(expr, topLevel) : undefined) ?? mapArgs(expr, foldOperand);
}

function place(constant: Expr, type: SqlType): Placement | undefined {
  const negated = constant.kind === 'call' && constant.name === 'negate';
  if ((negated ? constant.args[0] : constant).kind !== 'literal') return undefined;
  const source = isNumeric(type) ? inNumericContext(constant) : constant;
  const value = literalValue(source);
  return value === undefined || value === null ? undefined : placeConstant(source, value, type);
}

function foldSet(set: EqualitySet): Expr {
  const placement = set.constant?.kind === 'literal' && place(set.constant, set.columns[0].type);
  if (!placement) return set;
  if (placement.kind !== 'exact') return FALSE;
  return placement.value === set.constant ? set : equalitySet(set.columns, placement.value);
}

const isColumn = (expr: Expr): boolean =>
  expr.kind === 'column' || (expr.kind === 'wrapper' && expr.role === 'alias' && isColumn(expr.args[0]));

function foldComparison(node: Comparison, topLevel: boolean): Expr | undefined {
  const position = node.args.findIndex(isColumn);
  if (position < 0) return undefined;
  const column = node.args[position];
  const written = node.args[1 - position];
  const placement = place(written, column.type);
  const asWritten = (operator: ComparisonOperator): ComparisonOperator =>
    position === 0 ? operator : MIRRORED[operator];
  const folded = placement && decide(asWritten(node.operator), placement, column.type);
  if (folded === undefined) return undefined;
  if (typeof folded === 'boolean') return outcome(folded, column, node, topLevel);
  const operator = asWritten(folded.operator);
  if (operator === node.operator && folded.constant === written) return node;
  const args = node.args.with(1 - position, folded.constant);
  return { ...node, operator, args, comparedAs: comparedAs(args[0], args[1]) };
}

function decide(operator: ComparisonOperator, placement: Placement, type: SqlType): Folded {
  const wantsLess = operator === '<' || operator === '<=';
  const wantsGreater = operator === '>' || operator === '>=';
  if (placement.kind === 'exact') {
    const outward = placement.limit === 'greatest' ? operator : placement.limit && MIRRORED[operator];
    if (outward === '>' || outward === '<=') return outward === '<=';
    return { operator: outward === '>=' ? '=' : operator, constant: placement.value };
  }
  if (!wantsLess && !wantsGreater) return operator === '<>';
  if (placement.kind !== 'between') return wantsLess === (placement.kind === 'above-range');
  const { below, above } = placement;
  if (below && (wantsGreater || !above)) return decideAgain(wantsLess ? '<=' : '>', below, type);
  return above && decideAgain(wantsLess ? '<' : '>=', above, type);
}

/** The neighbour that replaces a constant may be the type's limit. */
const decideAgain = (operator: ComparisonOperator, constant: Expr, type: SqlType): Folded =>
  decide(
    operator,
    (type.kind === 'integer' ? place(constant, type) : undefined) ?? { kind: 'exact', value: constant },
    type,
  );

/** A comparison that is decided for every value is still UNKNOWN for NULL. */
function outcome(holds: boolean, column: Expr, { operator }: Comparison, topLevel: boolean): Expr {
  if (!column.nullable || operator === '<=>') return holds ? TRUE : FALSE;
  if (topLevel) return holds ? isNull(column, true) : FALSE;
  return holds ? call('if', [isNull(column), NULL, integerLiteral(1)]) : comparison('<>', column, column);
}
