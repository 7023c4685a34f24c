import type { ParameterValue } from '../resolver/parameters.js';
import { InputError, LimitError, SqlError } from '../support/errors.js';

export interface WorkloadQuery {
  readonly sql: string;
  /** What reports call it. The default is `query 1`, `query 2` and so on. */
  readonly name?: string;
  /** How often it runs, relative to the others. The default is 1. */
  readonly weight?: number;
  readonly parameters?: readonly ParameterValue[];
}

/** Why one query of a workload cannot be planned. */
export interface QueryFailure {
  readonly message: string;
  readonly errno?: number;
  readonly line?: number;
  readonly column?: number;
}

export interface NamedQuery extends WorkloadQuery {
  readonly name: string;
  readonly weight: number;
}

export function nameQueries(queries: readonly WorkloadQuery[]): NamedQuery[] {
  return queries.map(({ sql, parameters, name, weight = 1 }, at) => {
    if (!(weight >= 0 && weight < Infinity)) throw new InputError(`The weight of query ${at + 1} must be 0 or more`);
    return { sql, parameters, name: name ?? `query ${at + 1}`, weight };
  });
}

export const isOutOfTime = (error: unknown): boolean => error instanceof LimitError && error.limit === 'time';

/** A fault of the query itself becomes a failure, so that the rest of the workload goes on. Others are thrown. */
export function failureOf(error: unknown): QueryFailure {
  if (error instanceof SqlError) return { message: error.message, errno: error.errno, ...error.position };
  if (error instanceof InputError || (error instanceof LimitError && !isOutOfTime(error)))
    return { message: error.message };
  throw error;
}
