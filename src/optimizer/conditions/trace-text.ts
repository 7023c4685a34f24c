import type { Expr } from '../../expressions/expression.js';
import { printExprForTrace } from '../../query/print.js';

/** A condition as the optimizer trace shows it; null for none. */
export const traceText = (condition: Expr | undefined): string | null =>
  condition ? printExprForTrace(condition) : null;
