import { describe, expect, it } from 'vitest';
import type { PlanNode } from '../../src/explain/describe.js';
import { captionOf, detailOf, isSlight, misestimate } from '../../src/web/plan/captions.js';
import { constantFlows, type Flow, flowOf, proportionsOf, stagesOf, tablesIn } from '../../src/web/plan/flow.js';
import { EXAMPLE_QUERY, longJoin, planExample } from './example.js';

const flowFor = (sql: string): Flow => flowOf(planExample(sql).plan);

const sketch = (flow: Flow): string =>
  flow
    .map(({ node, sides }) => (node.alias ?? node.kind) + sides.map((side) => `(${sketch(side)})`).join(''))
    .join(' ');

describe('the layout', () => {
  it('runs from the first table to the result, with each joined table at the side', () => {
    expect(sketch(flowFor(EXAMPLE_QUERY))).toBe('o nested-loop(i) nested-loop(p) aggregate temporary-scan sort limit');
  });

  it('keeps a 17-table join two columns wide', () => {
    const flow = flowFor(longJoin(17));
    expect(flow).toHaveLength(17);
    expect(flow.flatMap(({ sides }) => sides.flat()).map(({ sides }) => sides.length)).toEqual(Array(16).fill(0));
    expect(new Set(stagesOf(flow).map(({ id }) => id)).size).toBe(33);
  });

  it('continues a hash join from the tables that are read first', () => {
    const sql =
      'SELECT STRAIGHT_JOIN 1 FROM products p JOIN customers c ON c.name = p.name JOIN orders o ON o.status = c.name';
    expect(sketch(flowFor(sql))).toBe('p hash-join(c) filter hash-join(o) filter');
  });

  it('folds a filter into its table, and keeps the filter’s subquery', () => {
    const [stage, ...rest] = flowFor(
      'SELECT name FROM products p WHERE price > (SELECT total FROM orders o WHERE o.id = p.id)',
    );
    expect(rest).toEqual([]);
    expect(stage.filter?.condition).toContain('p.price >');
    expect(sketch([stage])).toBe('p(o subquery)');
    expect(stage.sides[0][0]).toMatchObject({ repeated: true, cost: 860_000 * (stage.sides[0][0].node.cost ?? 0) });
  });

  it('shows the tables that are read while planning', () => {
    const { plan } = planExample(
      'SELECT o.total, c.name FROM customers c JOIN orders o ON o.customer_id = c.id WHERE c.id = 5',
    );
    expect(constantFlows(plan).map(sketch)).toEqual(['c']);
    expect(tablesIn(plan)).toEqual(['customers', 'orders']);
  });
});

describe('proportions', () => {
  it('divides the query cost between the tables, with a lookup charged for all of its runs', () => {
    const { plan, cost } = planExample(EXAMPLE_QUERY);
    const costed = stagesOf(flowOf(plan)).filter((stage) => stage.cost > 0);
    expect(costed.map(({ node, repeated }) => [node.alias, repeated])).toEqual([
      ['o', false],
      ['i', true],
      ['p', true],
    ]);
    expect(costed.reduce((total, stage) => total + stage.cost, 0) / cost).toBeCloseTo(1, 4);
    expect(costed[1].cost).toBeGreaterThan(100 * (costed[1].node.cost ?? Infinity));
  });

  it('gives no share where nothing costs anything', () => {
    const flow = flowFor('SELECT 1');
    expect(proportionsOf(flow).costShare(flow[0])).toBe(0);
  });

  it('widens an edge with each power of ten, up to a limit', () => {
    expect([0, 1, 10, 1000, 1e300].map(proportionsOf([]).edgeWidth)).toEqual([1.5, 1.5, 3.5, 7.5, 16]);
  });
});

describe('captions', () => {
  const scan = (fields: Partial<PlanNode>): PlanNode => ({ kind: 'table-scan', label: '', children: [], ...fields });
  const actual = (rows: number, loops = 1) => ({ rows, loops, firstRowMs: 0, totalMs: 0 });

  it('makes scans and sorts stand out', () => {
    const flow = flowFor(EXAMPLE_QUERY);
    expect(flow.map(({ node }) => captionOf(node).tone)).toEqual([
      'scan',
      'plain',
      'plain',
      'buffer',
      'plain',
      'buffer',
      'plain',
    ]);
    expect(detailOf(flow[5].node)).toBe('revenue DESC, top 20');
    expect([12, 5000].map((rows) => isSlight(scan({ rows })))).toEqual([true, false]);
  });

  it('names the type of an outer join', () => {
    const [, join] = flowFor('SELECT o.total, c.name FROM orders o LEFT JOIN customers c ON c.id = o.customer_id');
    expect(detailOf(join.node)).toBe('left join');
  });

  it('points out an estimate that is ten times off, unless the operator never ran', () => {
    const runs = [actual(2), actual(90), actual(5000), actual(0, 0)];
    expect(runs.map((run) => misestimate(scan({ rows: 100, actual: run })))).toEqual([50, undefined, 50, undefined]);
  });
});
