// Drops from a table's condition the equalities that a lookup already guarantees.
import type { KeyPart } from '../../catalog/catalog.js';
import { junction } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { hasSubquery, unwrap } from '../../expressions/properties.js';
import { sameExpr, withArgs } from '../../expressions/walk.js';
import { storeValue } from '../../values/store.js';
import { collationOf, isBinaryString, isMemberType, sameDefinition } from '../../values/type-info.js';
import type { Refinement, Sequence, Step } from './step.js';

export function withoutRedundantEqualities(
  { constants }: Refinement,
  { steps }: Sequence,
  step: Step,
): Expr | undefined {
  /** Outside its own join's ON, a table that can be NULL-complemented guarantees nothing. */
  const isGuaranteed = (column: Expr, value: Expr, afterMatch: boolean): boolean => {
    if (column.kind !== 'column') return false;
    const owner = steps.find(({ table }) => table.relation === column.relation);
    if (!owner || (owner.table.outerJoin && (afterMatch || owner.table.outerJoin !== step.table.outerJoin)))
      return false;
    const { access } = owner;
    if (access.kind !== 'lookup' || access.type === 'ref_or_null' || access.keys.some((key) => key.scanOnNull))
      return false;
    const position = access.keys.findIndex((_, at) => access.index.extendedParts[at].column.ordinal === column.ordinal);
    return (
      position >= 0 &&
      sameExpr(access.keys[position].value, value) &&
      matchesExactly(access.index.extendedParts[position], value, constants)
    );
  };

  const reduce = (expr: Expr, afterMatch: boolean): Expr | undefined => {
    switch (expr.kind) {
      case 'and':
      case 'or': {
        const kept = expr.args.flatMap((arg) => reduce(arg, afterMatch) ?? []);
        if (expr.kind === 'or' && kept.length < expr.args.length) return undefined;
        return kept.length > 1 ? junction(expr.kind, kept) : kept[0];
      }
      case 'guard': {
        const inner = reduce(expr.args[0], afterMatch || expr.when.kind === 'matched');
        return inner && withArgs(expr, [inner]);
      }
      case 'comparison': {
        const [left, right] = expr.args;
        const redundant =
          expr.operator === '=' && (isGuaranteed(left, right, afterMatch) || isGuaranteed(right, left, afterMatch));
        return redundant ? undefined : expr;
      }
      default:
        return expr;
    }
  };
  return step.condition && reduce(step.condition, false);
}

/** Whether every entry found by the value is equal to it by the comparison's own rules. */
function matchesExactly({ column: { type }, prefix }: KeyPart, value: Expr, constants: Constants): boolean {
  if (prefix !== undefined) return false;
  if (unwrap(value).kind === 'column') return sameDefinition(type, value.type);
  if (!constants.isConstant(value)) return false;
  const fixed = (type.kind === 'string' && type.storage === 'fixed') || isMemberType(type);
  const padded = fixed && !collationOf(type).padSpace;
  if (
    hasSubquery(value) ||
    padded ||
    isBinaryString(type) ||
    (type.kind === 'float' && type.bytes === 4 && type.scale !== 0)
  )
    return false;
  const known = constants.valueOf(value);
  return known === undefined || (known !== null && storeValue(known, value.type, type).fit === 'exact');
}
