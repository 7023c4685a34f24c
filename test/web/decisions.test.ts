import { describe, expect, it } from 'vitest';
import { judge } from '../../src/web/why/alternative.js';
import { readDecisions } from '../../src/web/why/decisions.js';
import { withJoinOrder } from '../../src/web/why/join-hint.js';
import type { TableDecision } from '../../src/web/why/table-decision.js';
import { tableNames } from '../../src/web/why/trace-fields.js';
import { EXAMPLE_QUERY, longJoin, planExample } from './example.js';

function decide(...request: Parameters<typeof planExample>) {
  const { trace, explain } = planExample(...request);
  return readDecisions(trace, explain);
}

const outcomes = ({ rounds }: TableDecision): string[][] =>
  rounds.map(({ alternatives }) =>
    alternatives.map(({ outcome, method, index }) => [outcome, method, index].join(' ').trim()),
  );

describe('the decisions in a trace', () => {
  it('lists the tables in join order, each with its rounds', () => {
    const [{ tables }] = decide(EXAMPLE_QUERY);
    expect(tables.map(({ table, alias }) => `${table} ${alias}`)).toEqual(['orders o', 'order_items i', 'products p']);
    expect(outcomes(tables[0])).toEqual([
      ['ahead Full table scan', 'lost Range scan ix_placed'],
      ['chosen Full table scan', 'lost Index lookup PRIMARY'],
    ]);
    expect(tables[0].rounds[0].alternatives[1]).toMatchObject({
      ranges: ["'2024-03-01 00:00:00' <= placed_at"],
      reason: expect.stringMatching(/^Costs [\d.]+× more/),
    });
    expect(tables[0].rounds[1].alternatives[1].reason).toBe('Needs a value from a table that comes later.');
    expect(tables[0].unusableIndexes).toEqual(['ix_customer']);
  });

  it('gives the winning join order and how far the others came', () => {
    const [{ joinOrders }] = decide(EXAMPLE_QUERY);
    expect(joinOrders[0]).toMatchObject({ method: 'o → i → p', outcome: 'chosen' });
    expect(
      joinOrders
        .slice(1)
        .map(({ method, outcome }) => `${outcome} ${method[0]}`)
        .sort(),
    ).toEqual(['lost i', 'lost p']);
  });

  it.each([
    ['a dictated order', EXAMPLE_QUERY.replace('SELECT', 'SELECT STRAIGHT_JOIN'), {}],
    ['a search of limited depth', longJoin(6), { optimizer_search_depth: 2 }],
    ['index hints', 'SELECT total FROM orders o IGNORE INDEX (ix_placed) WHERE customer_id = 4', {}],
    ['a one-table write', "UPDATE orders SET total = 0 WHERE placed_at > '2024-12-31'", {}],
    ['a covering scan', 'SELECT customer_id FROM orders', {}],
    ['an index read for its order', 'SELECT * FROM orders ORDER BY placed_at DESC LIMIT 5', {}],
  ])('ends on the index that EXPLAIN shows, with %s', (_, sql, settings) => {
    const { trace, explain } = planExample(sql, { settings });
    const [{ tables }] = readDecisions(trace, explain);
    const winners = tables.map(({ alias, rounds }) => [alias, rounds.at(-1)?.alternatives[0].index ?? null]);
    expect(winners).toEqual(explain.map(({ table, key }) => [table, key]));
  });

  it('says when ORDER BY overrides the cheapest access', () => {
    const [{ tables }] = decide('SELECT * FROM orders ORDER BY placed_at DESC LIMIT 5');
    expect(outcomes(tables[0])).toEqual([['ahead Full table scan'], ['chosen Read in index order ix_placed']]);
  });

  it('names the indexes of a merge', () => {
    const [{ tables }] = decide("SELECT * FROM customers WHERE email = 'a' OR phone = '1'");
    expect(outcomes(tables[0])[0][0]).toBe('chosen Index merge uq_email, ix_phone');
    expect(tables[0].unusableIndexes).toEqual(['PRIMARY']);
  });

  it('explains a table that needs no choice', () => {
    const [{ tables }] = decide('SELECT * FROM orders WHERE id = 1');
    expect(tables).toMatchObject([{ rounds: [], note: expect.stringContaining('read once') }]);
    expect(decide('SELECT 1')).toEqual([]);
  });

  it('gives each SELECT its own block', () => {
    const blocks = decide('SELECT name FROM products UNION SELECT name FROM customers');
    expect(blocks.map(({ select, tables }) => [select, tables[0].table])).toEqual([
      [1, 'products'],
      [2, 'customers'],
    ]);
  });

  it('reads a trace that was cut at any point', () => {
    for (let size = 0; size < 12_000; size += 97) {
      const tables = decide(EXAMPLE_QUERY, { settings: { optimizer_trace_max_mem_size: size } }).flatMap(
        (block) => block.tables,
      );
      expect(tables.length).toBeLessThanOrEqual(4);
    }
  });
});

it('puts a cause that it does not know into words', () => {
  const [, loser] = judge(
    [
      { method: 'a', won: true },
      { method: 'b', won: false, cause: 'some_new_cause' },
    ],
    'chosen',
  );
  expect(loser.reason).toBe('Ruled out: some new cause.');
});

it.each([
  ['`orders`', 'orders', 'orders'],
  ['`a``b` `c d`', 'a`b', 'c d'],
  [' `derived`', 'derived', 'derived'],
  ['`views` PARTITION (`p1`,`p2`) `v` USE INDEX (`ix`)', 'views', 'v'],
])('reads the names in %s', (traced, table, alias) => {
  expect(tableNames(traced)).toEqual({ table, alias });
});

describe('the join order as a hint', () => {
  it.each([EXAMPLE_QUERY, EXAMPLE_QUERY.replace('SELECT', '/* select */ EXPLAIN SELECT /*+ NO_ICP(o) */')])(
    'leaves the same plan and no other order to try',
    (sql) => {
      const { explain } = planExample(sql);
      const hinted = planExample(withJoinOrder(sql, explain) ?? '');
      expect(hinted.explain).toEqual(explain);
      expect(readDecisions(hinted.trace, explain)[0].joinOrders).toEqual([]);
    },
  );

  it.each(['SELECT 1 FROM orders UNION SELECT 2', 'DELETE FROM orders WHERE id > 5'])('is not given for %s', (sql) => {
    expect(withJoinOrder(sql, planExample(sql).explain)).toBeUndefined();
  });
});
