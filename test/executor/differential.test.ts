import { describe, expect, test } from 'vitest';
import { DATABASES, linesOf, productRows } from './differential/check.js';
import type { Query } from './differential/conditions.js';
import { naiveRows, Queries } from './differential/queries.js';
import { Random } from './differential/random.js';
import { randomVariant, SEMIJOIN_STRATEGIES, withHints, type Variant } from './differential/variants.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const VARIANTS = 6;
const NO_TIME_LIMIT = 0;

const seeds = (count: number): number[] => Array.from({ length: count }, (_, run) => FIRST_SEED + run);

function expectNaiveRows(query: Query, ordered: boolean, variants: readonly Variant[], seed: number): void {
  const naive = naiveRows(query);
  if (!naive) return;
  const expected = linesOf(naive, ordered);
  variants.forEach((variant, position) => {
    const database = (seed + position) % DATABASES.length;
    const rows = productRows(query, variant, database);
    if (rows)
      expect(linesOf(rows, ordered), `seed ${seed}, database ${database}: ${JSON.stringify(variant)}`).toEqual(
        expected,
      );
  });
}

describe('every plan gives the rows of the naive evaluator', { timeout: NO_TIME_LIMIT }, () => {
  test('random queries under random hints, switches and statistics', () => {
    for (const seed of seeds(RUNS)) {
      const random = new Random(seed);
      const queries = new Queries(random);
      const query = queries.statement();
      const plain = { sql: withHints(query.sql, queries.blocks, () => ''), settings: {} };
      const variants = random.several(VARIANTS, VARIANTS, () => randomVariant(query.sql, queries.blocks, random));
      expectNaiveRows(query, query.ordered, [plain, ...variants], seed);
    }
  });

  test.each(SEMIJOIN_STRATEGIES)('LEFT JOIN ... IS NULL beside a semijoin by %s', (strategy) => {
    for (const seed of seeds(RUNS / 4)) {
      const queries = new Queries(new Random(seed));
      const query = queries.antijoinWithSemijoin();
      const sql = withHints(query.sql, queries.blocks, (block) =>
        block === queries.blocks[0] ? '' : `SEMIJOIN(${strategy})`,
      );
      const variants = ['on', 'off', 'on', 'off'].map((state) => ({
        sql,
        settings: { optimizer_switch: `block_nested_loop=${state}` },
      }));
      expectNaiveRows(query, false, variants, seed);
    }
  });
});
