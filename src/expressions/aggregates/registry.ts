import { DEFAULT_SETTINGS, type Settings } from '../../settings/settings.js';
import { unsupported } from '../../support/errors.js';
import { DOUBLE, UNSIGNED_BIGINT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { unifyTypes } from '../../values/unify.js';
import type { Expr } from '../expression.js';
import { COLLECTING_AGGREGATES } from './collecting.js';
import type { Accumulator, AggregateDefinition, AggregateUse } from './definition.js';
import { distinctly } from './distinct.js';
import { NUMERIC_AGGREGATES } from './numeric.js';

export interface ResultType {
  readonly type: SqlType;
  readonly nullable: boolean;
}

const DEFINITIONS = new Map(Object.entries({ ...NUMERIC_AGGREGATES, ...COLLECTING_AGGREGATES }));
const SYNONYMS = new Map([
  ['stddev', 'std'],
  ['stddev_pop', 'std'],
  ['var_pop', 'variance'],
]);

/** The name that MySQL prints, for any lower-case spelling of an aggregate. */
export const aggregateName = (name: string): string => SYNONYMS.get(name) ?? name;

function definitionNamed(name: string): AggregateDefinition {
  const definition = DEFINITIONS.get(aggregateName(name));
  if (!definition) throw unsupported(`the aggregate function ${name.toUpperCase()}`);
  return definition;
}

/** `args` leaves out GROUP_CONCAT's ORDER BY expressions. */
export function aggregateType(name: string, args: readonly Expr[], settings = DEFAULT_SETTINGS): ResultType {
  const definition = definitionNamed(name);
  return { type: definition.type(args, settings), nullable: !definition.neverNull };
}

/** Also for an aggregate with OVER. */
export function windowFunctionType(name: string, args: readonly Expr[]): ResultType {
  switch (name) {
    case 'row_number':
    case 'rank':
    case 'dense_rank':
      return { type: UNSIGNED_BIGINT, nullable: false };
    case 'ntile':
      return { type: UNSIGNED_BIGINT, nullable: true };
    case 'percent_rank':
    case 'cume_dist':
      return { type: DOUBLE, nullable: false };
    case 'first_value':
    case 'last_value':
    case 'nth_value':
      return { type: unifyTypes([args[0].type], name), nullable: true };
    case 'lead':
    case 'lag': {
      const sources = args.filter((_, at) => at !== 1);
      const nullable = sources.length === 1 || sources.some((source) => source.nullable);
      return {
        type: unifyTypes(
          sources.map((source) => source.type),
          name,
        ),
        nullable,
      };
    }
    default:
      return aggregateType(name, args);
  }
}

/**
 * Gives the maker of one accumulator for each group. DISTINCT and GROUP_CONCAT's ORDER BY are taken care of;
 * `retain` hears of the memory that they take.
 */
export function accumulatorFor(
  use: AggregateUse,
  settings: Settings,
  retain: (bytes: number) => void = () => {},
): () => Accumulator {
  const context = { settings, retain };
  const make = definitionNamed(use.name).prepare(use, context);
  return use.distinct && use.name !== 'min' && use.name !== 'max' ? distinctly(use, context, make) : make;
}
