import { planQuery } from '../../src/core/plan-query.js';
import { shop, shopData } from '../explain/shop.js';
import { type GoldenCase, runGoldenFolder } from '../support/golden.js';

/** `plan` prints each table's access, the cost and any warnings. Arguments other than `data` are settings. */
function plan({ args, input: sql }: GoldenCase): string {
  const settings = Object.fromEntries([...args].filter(([name]) => name !== 'data'));
  const answer = planQuery(shop, { sql, settings }, { dataset: args.has('data') ? shopData : undefined });
  const rows = (answer.explain.traditional ?? []).map((row) =>
    [row.id, row.select_type, row.table, row.type, row.key, row.ref, row.rows, row.filtered, row.Extra]
      .filter((value) => value !== null)
      .join(' | '),
  );
  return [...rows, `cost ${answer.cost.toFixed(2)}`, ...answer.warnings.map(({ code }) => `warning ${code}`)].join(
    '\n',
  );
}

runGoldenFolder(new URL('golden/', import.meta.url), () => plan);
