import { executeQuery } from '../../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../../src/core/open.js';
import { SqlError } from '../../../src/support/errors.js';
import type { Query } from './conditions.js';
import { identityOf, type Tuple } from './naive.js';
import { Random } from './random.js';
import { DATA, inflatedStatistics, SCHEMA } from './tables.js';
import type { Variant } from './variants.js';

/** The same tables under different statistics. The first has the true ones. */
export const DATABASES = [0, 1, 2, 3].map((seed) => {
  const schema = openSchema({
    schema: SCHEMA,
    statistics: seed === 0 ? undefined : inflatedStatistics(new Random(seed)),
  });
  return { schema, dataset: loadSqlDataset(schema, DATA).dataset };
});

/** MySQL too refuses some correlated subqueries once `subquery_to_derived` is on. */
const isRefusal = (error: unknown, { settings }: Variant): boolean =>
  error instanceof SqlError &&
  error.errno === 3973 &&
  String(settings.optimizer_switch).includes('subquery_to_derived');

export const linesOf = (rows: readonly Tuple[], ordered: boolean): string[] =>
  ordered ? rows.map(identityOf) : rows.map(identityOf).sort();

/** The product's rows, in the naive evaluator's terms. Undefined if it rightly refuses the variant. */
export function productRows({ domains }: Query, variant: Variant, database: number): Tuple[] | undefined {
  const { schema, dataset } = DATABASES[database];
  try {
    const { rows } = executeQuery(schema, { ...variant, maxRows: 100_000 }, { dataset });
    return rows.map((row) =>
      row.map((cell, i) => (cell === null ? null : domains[i] === 'number' ? Number(cell) : String(cell))),
    );
  } catch (error) {
    if (isRefusal(error, variant)) return undefined;
    throw new Error(`Failed to run ${JSON.stringify(variant)} on database ${database}`, { cause: error });
  }
}
