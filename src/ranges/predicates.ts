// What one predicate allows for one key part.
import type { KeyPart } from '../catalog/catalog.js';
import type { Constants } from '../expressions/constants.js';
import type { ColumnRef, ComparisonOperator, Expr, Like } from '../expressions/expression.js';
import { comparatorFor } from '../values/compare.js';
import { jsonReader, textReader } from '../values/convert.js';
import { JsonDouble, JsonValue, type JsonNode } from '../values/json.js';
import { storeValue } from '../values/store.js';
import { DOUBLE, isNumeric, JSON_TYPE, LONGTEXT } from '../values/type-info.js';
import type { Value } from '../values/value.js';
import { fold, type IntervalAlgebra } from './algebra.js';
import {
  comparisonInterval,
  IS_NOT_NULL,
  IS_NULL,
  standIn,
  type BoundOperator,
  type Outcome,
} from './comparison-intervals.js';
import { asReadBy, collationMismatch, indexMismatch, type Mismatch } from './index-compatibility.js';
import { interval, point, type Allowed, type PartSet } from './intervals.js';
import { likeInterval } from './like-interval.js';

/** MySQL gives up on a longer NOT IN list. */
const MAX_NOT_IN_VALUES = 1000;

export type ImpossibleCause = 'comparison_with_null_always_false' | 'null_field_in_non_null_column';

export interface ValueSource {
  readonly constants: Constants;
  /** Whether a value that is not constant will be known when the table is read. */
  readonly knownAtRunTime?: ((expr: Expr) => boolean) | undefined;
}

/** The sets that it gives are all on part 0; the caller moves them to the part's place in each index. */
export class PartPredicates {
  /** Why the index was of no use, or the predicate impossible, if there is something to tell. */
  mismatch?: Mismatch;
  impossibleCause?: ImpossibleCause;

  constructor(
    private readonly part: KeyPart,
    private readonly column: ColumnRef,
    private readonly source: ValueSource,
    private readonly algebra: IntervalAlgebra,
  ) {}

  compare(operator: ComparisonOperator, operand: Expr): Allowed {
    if (operator === '<>') return this.outside(operand, operand);
    const { constants, knownAtRunTime } = this.source;
    const isConstant = constants.isConstant(operand);
    if (!isConstant && !knownAtRunTime?.(operand)) return undefined;
    const mismatch = indexMismatch(this.column, operand, operator);
    if (mismatch) return this.refuse(mismatch);
    if (!isConstant) return this.setOf(interval(undefined, undefined), 'all');
    return this.compareConstant(operator, asReadBy(this.column, operand));
  }

  between(low: Expr, high: Expr, negated: boolean): Allowed {
    if (negated) return this.outside(low, high);
    const from = this.compare('>=', low);
    return from && this.algebra.and(from, this.compare('<=', high));
  }

  among(operands: readonly Expr[]): Allowed {
    const points = operands.map((operand) => this.compare('=', operand));
    return fold(points, this.algebra.or);
  }

  notAmong(operands: readonly Expr[]): Allowed {
    const { constants } = this.source;
    const values = operands.filter((operand) => !constants.isConstant(operand) || constants.valueOf(operand) !== null);
    if (values.length === 0 || values.length > MAX_NOT_IN_VALUES) return undefined;
    const gaps = values.map((operand) => this.outside(operand, operand));
    return fold(gaps, this.algebra.and);
  }

  nullTest(negated: boolean): Allowed {
    if (this.part.column.nullable) return this.setOf(negated ? IS_NOT_NULL : IS_NULL);
    return negated ? undefined : 'impossible';
  }

  like({ args: [, pattern, escape], collation }: Like): Allowed {
    const { constants } = this.source;
    const { type } = this.part.column;
    if (type.kind !== 'string' || !constants.isConstant(pattern)) return undefined;
    const mismatch = isNumeric(pattern.type) ? 'type' : collationMismatch(type.collation, collation, false);
    if (mismatch) return this.refuse(mismatch);
    const value = constants.valueOf(pattern);
    if (value === null) return this.comparedWithNull();
    const escapeValue = escape ? constants.valueOf(escape) : '\\';
    if (value === undefined || escapeValue === undefined) {
      return this.setOf(interval(standIn(type, false), standIn(type, true)));
    }
    const text = textReader(pattern.type, collation)(value);
    return this.setOf(likeInterval(this.part, type, text, String(escapeValue ?? '\\')));
  }

  /** On a multi-valued part: the array holds the value, or with `isDocument` some element of it. */
  holds(operand: Expr, isDocument: boolean): Allowed {
    const { constants } = this.source;
    if (!constants.isConstant(operand)) return undefined;
    const value = constants.valueOf(operand);
    if (value === null) return undefined;
    if (value === undefined) return this.setOf(point(standIn(this.part.column.type, false)));
    if (!isDocument && !(value instanceof JsonValue)) {
      return this.setOf(comparisonInterval(this.part, '=', value, operand.type));
    }
    const { node } = jsonReader(operand.type)(value);
    const points = (isDocument && Array.isArray(node) ? node : [node]).map((element) => this.element(element));
    return points.length === 0 ? undefined : fold(points, this.algebra.or);
  }

  private element(node: JsonNode): Allowed {
    const { type } = this.part.column;
    const { value, fit } =
      typeof node === 'string'
        ? storeValue(node, LONGTEXT, type)
        : node instanceof JsonDouble
          ? storeValue(node.value, DOUBLE, type)
          : storeValue(new JsonValue(node), JSON_TYPE, type);
    return fit === 'exact' ? this.setOf(point({ value, open: false })) : undefined;
  }

  private outside(low: Expr, high: Expr): Allowed {
    const below = this.compare('<', low);
    return below && this.algebra.or(below, this.compare('>', high));
  }

  private compareConstant(operator: BoundOperator, operand: Expr): Allowed {
    const value: Value | undefined = this.source.constants.valueOf(operand);
    if (value !== null) return this.setOf(comparisonInterval(this.part, operator, value, operand.type));
    if (operator === '<=>' && this.part.column.nullable) return this.setOf(IS_NULL);
    return this.comparedWithNull();
  }

  private refuse(mismatch: Mismatch): undefined {
    this.mismatch = mismatch;
    return undefined;
  }

  private comparedWithNull(): Allowed {
    const { nullable } = this.part.column;
    this.impossibleCause = nullable ? 'comparison_with_null_always_false' : 'null_field_in_non_null_column';
    return 'impossible';
  }

  private setOf(outcome: Outcome, runTime?: PartSet['runTime']): Allowed {
    if (typeof outcome !== 'object') return outcome;
    return {
      part: 0,
      compare: comparatorFor(this.part.column.type),
      intervals: [outcome],
      unknown: outcome.low?.unknown === true || outcome.high?.unknown === true,
      runTime,
      multiValued: false,
    };
  }
}
