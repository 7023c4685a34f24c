import { unsupported } from '../../support/errors.js';
import type { Row } from '../../values/value.js';
import type { Evaluator } from '../environment.js';
import type { Comparison, Expr } from '../expression.js';
import type { Compiler } from '../functions/definition.js';
import { rowElements } from '../rows.js';

/** A row with any rows inside it spread out. */
export interface RowOperand {
  readonly elements: readonly Expr[];
  readonly read: () => Row;
}

export function rowOperand(expr: Expr, compiler: Compiler): RowOperand {
  if (expr.type.kind !== 'row') {
    const read = compiler.value(expr);
    return { elements: [expr], read: () => [read()] };
  }
  if (expr.kind === 'subquery') {
    const read = compiler.environment.subqueryRow?.(expr);
    if (!read) throw unsupported('evaluating a row subquery here');
    const elements = rowElements(expr);
    const nulls = elements.map(() => null);
    return { elements, read: () => read() ?? nulls };
  }
  if (expr.args.every((arg) => arg.type.kind !== 'row')) {
    const readers = expr.args.map((arg) => compiler.value(arg));
    return { elements: expr.args, read: () => readers.map((read) => read()) };
  }
  const parts = expr.args.map((arg) => rowOperand(arg, compiler));
  return { elements: parts.flatMap((part) => part.elements), read: () => parts.flatMap((part) => part.read()) };
}

/**
 * Orders two rows; null where NULLs leave that open. Under `nulls: 'skip'` a later difference still tells the rows
 * apart, which is enough for `=` and `<>`.
 */
export function rowOrder(
  left: RowOperand,
  right: RowOperand,
  nulls: 'skip' | 'stop' | 'equal',
  compiler: Compiler,
): (a: Row, b: Row) => number | null {
  const orders = left.elements.map((element, at) => compiler.comparer(element, right.elements[at]));
  return (a, b) => {
    let open = false;
    for (let at = 0; at < orders.length; at++) {
      if (a[at] !== null && b[at] !== null) {
        const sign = orders[at](a[at], b[at]);
        if (sign !== 0) return sign;
      } else if (nulls === 'stop') return null;
      else if (nulls === 'skip') open = true;
      else if (a[at] !== b[at]) return 1;
    }
    return open ? null : 0;
  };
}

export function compileRowComparison(
  { operator, args }: Comparison,
  [less, equal, greater]: readonly number[],
  compiler: Compiler,
): Evaluator {
  const [left, right] = args.map((arg) => rowOperand(arg, compiler));
  const nulls = operator === '<=>' ? 'equal' : operator === '=' || operator === '<>' ? 'skip' : 'stop';
  const order = rowOrder(left, right, nulls, compiler);
  return () => {
    const sign = order(left.read(), right.read());
    if (sign === null) return null;
    return sign < 0 ? less : sign > 0 ? greater : equal;
  };
}
