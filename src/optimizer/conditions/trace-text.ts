import type { Expr } from '../../expressions/expression.js';
import { printExpr, TRACE_STYLE } from '../../expressions/print.js';

/** A condition as the optimizer trace shows it; null for none. */
export const traceText = (condition: Expr | undefined): string | null =>
  condition ? printExpr(condition, TRACE_STYLE) : null;
