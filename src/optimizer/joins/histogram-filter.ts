import { MIRRORED } from '../../expressions/comparison-type.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, Expr } from '../../expressions/expression.js';
import { isRowIndependent } from '../../expressions/properties.js';
import type { Histogram } from '../../statistics/statistics.js';
import { isMemberType } from '../../values/type-info.js';
import { MIN_HISTOGRAM_FILTER } from '../cost/join-costs.js';

/** The fraction of rows that a predicate on `column` keeps, or undefined where MySQL would not use the histogram. */
export function histogramFilter(
  histogram: Histogram,
  predicate: Expr,
  column: ColumnRef,
  constants: Constants,
): number | undefined {
  const fraction = fractionKept(histogram, predicate, column, constants);
  return Number.isNaN(fraction) ? undefined : Math.fround(Math.max(fraction, MIN_HISTOGRAM_FILTER));
}

/** NaN stands for "no figure", so that it carries through the arithmetic. */
function fractionKept(histogram: Histogram, predicate: Expr, column: ColumnRef, constants: Constants): number {
  const measure = (how: 'equalTo' | 'lessThan' | 'greaterThan', operand?: Expr): number => {
    if (!operand || (how !== 'equalTo' && isMemberType(column.type))) return NaN;
    const known = operand.kind === 'column' ? constants.isConstant(operand) : isRowIndependent(operand);
    const value = known ? constants.valueOf(operand) : undefined;
    return value === undefined || value === null ? NaN : (histogram[how](value, operand.type) ?? NaN);
  };
  const nonNull = 1 - histogram.nullFraction;
  const allBut = (fraction: number): number => Math.max(0, nonNull - fraction);
  const [first, second, third] = predicate.args;

  switch (predicate.kind) {
    case 'equality-set':
      return measure('equalTo', predicate.constant);
    case 'is-null':
      return predicate.negated ? nonNull : histogram.nullFraction;
    case 'between': {
      const outside = first === column ? measure('lessThan', second) + measure('greaterThan', third) : NaN;
      return predicate.negated ? Math.min(nonNull, outside) : allBut(outside);
    }
    case 'in-list': {
      const items = predicate.args.slice(1);
      const present = items.filter((item) => item.kind !== 'literal' || item.value !== null);
      const listed = present.reduce((sum, item) => sum + measure('equalTo', item), 0);
      if (!predicate.negated) return Math.min(nonNull, listed);
      return present.length < items.length ? 0 : allBut(listed);
    }
    case 'comparison': {
      const operand = first === column ? second : first;
      switch (first === column ? predicate.operator : MIRRORED[predicate.operator]) {
        case '=':
          return measure('equalTo', operand);
        case '<>':
          return allBut(measure('equalTo', operand));
        case '<':
          return measure('lessThan', operand);
        case '>':
          return measure('greaterThan', operand);
        case '<=':
          return allBut(measure('greaterThan', operand));
        case '>=':
          return allBut(measure('lessThan', operand));
        case '<=>':
          return NaN;
      }
    }
    default:
      return NaN;
  }
}
