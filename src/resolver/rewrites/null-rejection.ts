// Whether a condition throws away the rows in which a table is NULL-complemented.
import type { Call, Expr, Relation } from '../../expressions/expression.js';

/** Functions that may give a value for a NULL argument. */
const NULL_TOLERANT = new Set(
  `coalesce ifnull nullif case concat_ws json_array json_object json_set json_insert json_replace json_array_append
  json_array_insert json_merge_patch json_search json_contains_path json_value any_value isnull interval field elt
  make_set export_set quote char grouping := benchmark sleep rand`.split(/\s+/),
);

export const isNullTolerant = ({ name, stored, nullable }: Call): boolean =>
  !nullable || stored !== undefined || NULL_TOLERANT.has(name) || name.startsWith('case');

/** The expression is NULL whenever all of the table's columns are. */
function isNullWith(expr: Expr, table: Relation): boolean {
  const isNull = (arg: Expr): boolean => isNullWith(arg, table);
  const { args } = expr;
  switch (expr.kind) {
    case 'column':
      return expr.relation === table;
    case 'comparison':
      return expr.operator !== '<=>' && args.some(isNull);
    case 'like':
      return isNull(args[0]) || isNull(args[1]);
    case 'not':
      return isNull(args[0]);
    case 'and':
    case 'or':
      return args.every(isNull);
    case 'between':
    case 'in-list':
      return isNull(args[0]) || args.slice(1).every(isNull);
    case 'call':
      return expr.name === 'if' ? isNull(args[1]) && isNull(args[2]) : !isNullTolerant(expr) && args.some(isNull);
    case 'wrapper':
      return expr.relation === table || (['cache', 'alias', 'outer-joined'].includes(expr.role) && isNull(args[0]));
    default:
      return false;
  }
}

/** The condition is not TRUE whenever all of the table's columns are NULL. */
export function rejectsNulls(condition: Expr, table: Relation): boolean {
  const isNull = (arg: Expr): boolean => isNullWith(arg, table);
  const hasNull = (operand: Expr): boolean => (operand.kind === 'row' ? operand.args.some(isNull) : isNull(operand));
  const { args } = condition;
  switch (condition.kind) {
    case 'and':
      return args.some((arg) => rejectsNulls(arg, table));
    case 'or':
      return args.every((arg) => rejectsNulls(arg, table));
    case 'is-null':
      return condition.negated && isNull(args[0]);
    case 'truth-test':
      return condition.test === 'true' ? rejectsNulls(args[0], table) : condition.test === 'false' && isNull(args[0]);
    case 'between':
      return condition.negated ? isNull(condition) : args.some(isNull);
    case 'in-list':
      return condition.negated ? args.some(isNull) : hasNull(args[0]) || isNull(condition);
    case 'subquery':
      return condition.form === 'in' && (condition.test ?? 'true') === 'true' && hasNull(args[0]);
    case 'wrapper':
      return isNull(condition.role === 'any' ? args[0] : condition);
    default:
      return isNull(condition);
  }
}
