// Values for `?` marks.
import { stringLiteral } from '../expressions/binding/literals.js';
import type { Literal } from '../expressions/expression.js';
import { decimalLiteral, integerLiteral, literal, NULL } from '../expressions/literals.js';
import type { Limit } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { Decimal } from '../values/decimal.js';
import { DOUBLE } from '../values/type-info.js';
import type { Resolution } from './resolution.js';

export type ParameterValue = string | number | boolean | null;

const TYPICAL_LIMIT = 10;

function literalOf(value: ParameterValue): Literal {
  if (value === null) return NULL;
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return integerLiteral(Number(value) + 0);
  const decimal = String(value).includes('e') ? undefined : Decimal.parse(String(value));
  return decimal ? decimalLiteral(decimal) : literal(value, DOUBLE);
}

/** Undefined when the request gives no values. */
export const parameterLiteral = ({ parameters }: Resolution, { position }: ast.Parameter): Literal | undefined =>
  parameters && { ...literalOf(parameters[position]), origin: 'parameter' };

export function checkParameters({ parameters, survey, warnings }: Resolution): void {
  if (parameters && parameters.length < survey.parameterCount) {
    const message = `The statement has ${survey.parameterCount} ? marks, but ${parameters.length} values were given`;
    throw new SqlError(1210, message);
  }
  if (survey.hasEllipsis || (!parameters && survey.parameterCount > 0)) {
    warnings.add(
      'unknown-parameters',
      'The statement has placeholders with no values, so it is planned for typical ones',
    );
  }
}

function limitValue(resolution: Resolution, node: ast.NumberLiteral | ast.Parameter, typical: number): number {
  if (node.kind === 'number') return Number(node.text);
  const value = resolution.parameters?.[node.position];
  if (value === undefined) return typical;
  if (!/^\d+$/.test(String(value)))
    throw new SqlError(1210, 'LIMIT needs a whole number that is not negative', node.offset);
  return Number(value);
}

export const resolveLimit = (resolution: Resolution, limit: ast.Limit | undefined): Limit | undefined =>
  limit && {
    count: limitValue(resolution, limit.count, TYPICAL_LIMIT),
    offset: limit.skip ? limitValue(resolution, limit.skip, 0) : 0,
  };
