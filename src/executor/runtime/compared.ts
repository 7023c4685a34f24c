import { comparedType, comparisonConverter } from '../../expressions/compared-value.js';
import type { Evaluator } from '../../expressions/environment.js';
import type { ComparedAs, Expr } from '../../expressions/expression.js';
import type { Field } from './keys.js';

/** An operand's side of a comparison: two values match in a hash table exactly when `=` holds for them. */
export function comparedField(operand: Expr, read: Evaluator, as: ComparedAs): Field {
  const convert = comparisonConverter(operand, as);
  return { read: convert ? () => convert(read()) : read, type: comparedType(as) };
}
