import { describe, expect, test } from 'vitest';
import { entryOf, readStatistics } from '../../src/statistics/document.js';
import { rangeRowsFromTrace } from '../../src/statistics/trace-pins.js';
import { Warnings } from '../../src/support/warnings.js';
import { catalogOf } from '../dataset/fixture.js';

const catalog = catalogOf(
  'CREATE TABLE orders (id int PRIMARY KEY, a int, KEY ix_a (a)); CREATE TABLE __proto__ (a int)',
);

describe('the statistics document', () => {
  test.each<[unknown, string]>([
    [[], 'statistics must be an object'],
    ['{', 'statistics is not valid JSON'],
    [{ version: 2, later: true }, 'statistics.version must be 1'],
    [{ tables: { orders: { row: 1 } } }, "statistics.tables.orders has no field 'row'; did you mean 'rows'?"],
    [
      { tables: { orders: { cached: 50 } } },
      'statistics.tables.orders.cached must be a fraction from 0 to 1, but is 50',
    ],
    [
      { tables: { orders: { indexes: { ix_a: { distinct: [1, -1] } } } } },
      'orders.indexes.ix_a.distinct[1] must be a count',
    ],
    [
      { tables: { orders: { columns: { a: { histogram: { 'histogram-type': 'singleton', buckets: [[1]] } } } } } },
      'buckets[0] must be a list of 2',
    ],
  ])('refuses %j', (input, message) => {
    expect(() => readStatistics(input, catalog, new Warnings())).toThrow(message);
  });

  test('takes names in any case, and warns of unknown ones', () => {
    const warnings = new Warnings();
    const input = { tables: { ORDERS: { rows: '5', pages: null, indexes: { primary: {}, ix_b: {} } }, ordres: {} } };
    expect(readStatistics(input, catalog, warnings).tables.orders).toEqual({
      rows: 5,
      indexes: { PRIMARY: {}, ix_b: {} },
    });
    expect(warnings.list().map(({ message }) => message)).toEqual([
      "The statistics describe table 'ordres', which the schema does not have; did you mean 'orders'?",
      "The statistics describe index 'ix_b', which table 'orders' does not have; did you mean 'ix_a'?",
    ]);
  });

  test('treats __proto__ as an ordinary name', () => {
    const { tables } = readStatistics('{"tables": {"__proto__": {"rows": 3}}}', catalog, new Warnings());
    expect(entryOf(structuredClone(tables), '__proto__')).toEqual({ rows: 3 });
    expect(entryOf(tables, 'constructor')).toBeUndefined();
  });
});

describe('a pasted trace', () => {
  const pin = { table: 'orders', index: 'ix_a', ranges: ["a = 'x\\'} /* y */'"], rows: 42 };
  const alternatives = [
    { index: pin.index, ranges: pin.ranges, rows: 42 },
    { index: 'PRIMARY', chosen: false },
  ];
  const trace = {
    steps: [
      { table: '`shop`.`orders` `o`', range_analysis: { range_scan_alternatives: alternatives } },
      { later: [1] },
    ],
  };
  const text = JSON.stringify(trace, null, 2);

  test.each<[string, unknown]>([
    ['parsed', trace],
    ['as text', text],
    ['as result rows', [{ QUERY: 'SELECT 1', TRACE: text }]],
    ['from \\G', `*** 1. row ***\nQUERY: SELECT '{'\nTRACE: ${text}\nMISSING_BYTES_BEYOND_MAX_MEM_SIZE: 0`],
    ['with end markers', text.replace(/^( *[\]}])/gm, '$1 /* steps */')],
    ['from the batch client', `QUERY\tTRACE\nSELECT 1\t${text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n')}\t0`],
    ['from a CSV export', `"${text.replaceAll('"', '""')}"`],
    ['cut short', text.slice(0, text.indexOf('later') + 3)],
  ])('%s', (_, pasted) => {
    expect(rangeRowsFromTrace(pasted)).toEqual([pin]);
  });

  test('anything else is refused', () => {
    expect(() => rangeRowsFromTrace({ query_block: {} })).toThrow('no optimizer trace');
  });
});
