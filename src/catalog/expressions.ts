import { bindExpression } from '../expressions/bind.js';
import { column } from '../expressions/build.js';
import { compile } from '../expressions/compile.js';
import type { Expr, Relation } from '../expressions/expression.js';
import { SqlError } from '../support/errors.js';
import type { Expression } from '../syntax/ast.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { requireNamed } from './names.js';

/** Binds an expression of a table's definition over that table's columns. */
export function bindOverTable(expr: Expression, relation: Relation): Expr {
  return bindExpression(expr, {
    column({ name, offset }) {
      const found = requireNamed(relation.columns, name, 1054, `Table '${relation.alias}' has no column`, offset);
      return column(relation, relation.columns.indexOf(found));
    },
  });
}

export function evaluateConstant(expr: Expression): { value: Value; type: SqlType } {
  const refuse = (): never => {
    throw new SqlError(1487, 'This value must be a constant', expr.offset);
  };
  const bound = bindExpression(expr, { column: refuse });
  return { value: compile(bound, { column: refuse })(), type: bound.type };
}

/** A function that dryplan lacks, which must not keep the rest of a schema from loading. */
export const isUnknownFunction = (error: unknown): error is SqlError =>
  error instanceof SqlError && (error.errno === 1235 || error.errno === 1305);
