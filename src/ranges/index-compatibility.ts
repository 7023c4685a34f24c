import type { KeyPart } from '../catalog/catalog.js';
import { comparedAs } from '../expressions/comparison-type.js';
import type { ColumnRef, ComparisonOperator, Expr } from '../expressions/expression.js';
import { inNumericContext } from '../expressions/literals.js';
import { unwrap } from '../expressions/properties.js';
import { BINARY } from '../values/collations.js';
import { classOf, hasDate, isMemberType, isTemporal } from '../values/type-info.js';
import type { Collation } from '../values/types.js';

export type Mismatch = 'type' | 'collation';

const isBinaryOrder = (collation: Collation): boolean => collation === BINARY || collation.name.endsWith('_bin');

/** Strings that are equal byte for byte are equal in any collation, so any index can find them. */
export function collationMismatch(own: Collation, used: Collation, isEquality: boolean): Mismatch | undefined {
  return own === used || (isEquality && isBinaryOrder(used)) ? undefined : 'collation';
}

/** Why an index on the column cannot serve its comparison with the value: that would not follow the index's order. */
export function indexMismatch(column: ColumnRef, value: Expr, operator: ComparisonOperator): Mismatch | undefined {
  const own = column.type;
  const other = value.type;
  if (other.kind === 'null') return undefined;
  if (other.kind === 'json') return unwrap(value).kind === 'literal' ? undefined : 'type';
  const otherClass = classOf(other);
  if (own.kind === 'string' || isMemberType(own)) {
    if (otherClass !== 'string') return otherClass === 'integer' && own.kind !== 'string' ? undefined : 'type';
    if (isTemporal(other)) return 'type';
    if (other.kind === 'string' && other.collation === own.collation) return undefined;
    const as = comparedAs(column, value);
    if (as.kind !== 'string') return 'type';
    return collationMismatch(own.collation, as.collation, operator === '=' || operator === '<=>');
  }
  if (!isTemporal(own)) return undefined;
  if (own.kind === 'time' && hasDate(other)) return 'type';
  return otherClass === 'decimal' || otherClass === 'double' ? 'type' : undefined;
}

/** The operand as a column of this kind reads it: against a number, a hexadecimal literal is a number too. */
export const asReadBy = (column: ColumnRef, value: Expr): Expr =>
  classOf(column.type) === 'string' ? value : inNumericContext(unwrap(value));

/** The part of a multi-valued index, which has an entry for each element of a JSON array. */
export const holdsElements = ({ column }: KeyPart): boolean =>
  column.visibility === 'hidden' && column.generated?.expr.type.kind === 'json';
