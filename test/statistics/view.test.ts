import { describe, expect, test } from 'vitest';
import { applyDdl } from '../../src/catalog/build.js';
import { loadDataset } from '../../src/dataset/load.js';
import { measure } from '../../src/dataset/measure.js';
import type { KeyRange } from '../../src/ranges/key-range.js';
import { DEFAULT_SETTINGS } from '../../src/settings/settings.js';
import { readStatistics } from '../../src/statistics/document.js';
import { statisticsFor, type StatisticsOptions } from '../../src/statistics/view.js';
import { Warnings } from '../../src/support/warnings.js';
import { parseValue } from '../../src/values/store.js';
import { INT } from '../../src/values/type-info.js';
import { catalogOf, indexOf, shopFile, tableOf } from '../dataset/fixture.js';

const catalog = catalogOf(shopFile('schema.sql').toString());
const document = readStatistics(shopFile('statistics.json').toString(), catalog, new Warnings());
const measured = measure(
  loadDataset(catalog, { format: 'sql', content: shopFile('data.sql.gz') }, {}, new Warnings()).dataset,
);

type Key = readonly (string | null)[];
type Options = Partial<StatisticsOptions> & { whatIf?: string; partitions?: number[] };

/** `path` is `table.index`. */
function view(path: string, { whatIf, partitions, ...options }: Options = {}) {
  const [tableName, indexName] = path.split('.');
  const warnings = new Warnings();
  const table = tableOf(whatIf ? applyDdl(catalog, whatIf, warnings) : catalog, tableName);
  const index = indexOf(table, indexName);
  const statistics = statisticsFor({ document, catalog, settings: DEFAULT_SETTINGS, warnings, ...options }).of(
    table,
    partitions,
  );
  const row = (key: Key) =>
    key.map((text, at) => (text === null ? null : (parseValue(text, index.extendedParts[at].column.type) ?? null)));
  const dive = (start: Key, end = start, more: Partial<KeyRange> = {}) =>
    statistics.dive(index, { start: row(start), startOpen: false, end: row(end), endOpen: false, ...more });
  return { statistics, index, dive, warnings };
}

const qError = (a: number, b: number): number => Math.max(a / b, b / a);
const documentOf = (tables: object) => readStatistics({ tables }, catalog, new Warnings());

describe('dives', () => {
  test.each<[string, Key, Key, number]>([
    ['orders.ix_placed', ['2023-03-01'], ['2023-03-20'], 1.05],
    ['orders.ix_status_placed', ['returned'], ['returned'], 1.1],
    ['orders.ix_status_placed', ['delivered', '2023-03-01'], ['delivered', '2023-04-01'], 1.1],
    ['orders.ix_customer_placed', ['1', '2024-01-01'], ['1', '2023-01-01'], 1.5],
    ['orders.ix_coupon', [null], [null], 1.01],
    ['customers.ix_name', ['Ba'], ['Ba\u{10ffff}'], 1.2],
    ['customers.ix_phone', ['555'], ['5552'], 1.05],
    ['products.ix_name', ['M'], ['N'], 1.1],
    ['page_views.ix_product', ['100'], ['200'], 1.2],
  ])('samples come near the true count on %s from %j to %j', (path, start, end, tolerance) => {
    const [sampled, counted] = [view(path).dive(start, end), view(path, { measured }).dive(start, end)];
    expect([sampled.source, counted.source]).toEqual(['samples', 'dataset']);
    expect(qError(sampled.rows, counted.rows)).toBeLessThan(tolerance);
  });

  test('a narrow range is exact, a wide one nearly doubles, and half the table is the cap', () => {
    const { dive, statistics } = view('orders.PRIMARY', { measured });
    expect(dive(['101'], ['600']).rows).toBe(500);
    expect(qError(dive(['1001'], ['11000']).rows, 19_400)).toBeLessThan(1.01);
    expect(dive(['1001'], []).rows).toBe(Math.floor(statistics.rows / 2));
    expect(dive(['70000'], []).rows).toBe(1);
  });

  test('NULL keys are short, so a wide range of them still counts exactly', () => {
    expect(view('customers.ix_referrer').dive([null]).rows).toBe(12_063);
  });

  test('a combination of correlated parts has its usual rows', () => {
    const samples = (last: number) => [1, last / 2, last];
    const columns = {
      product_id: { distinct: 1000, samples: samples(1000) },
      quantity: { distinct: 100, samples: samples(100) },
    };
    const rowsWith = (combinations: number): number => {
      const indexes = { ix_product_quantity: { distinct: [1000, combinations] } };
      const stated = documentOf({ order_items: { rows: 20_000, indexes, columns } });
      return view('order_items.ix_product_quantity', { document: stated }).dive(['70', '7']).rows;
    };
    expect([rowsWith(2000), rowsWith(18_000)]).toEqual([10, 1]);
  });

  test('a frequent last value of a later part gets its share of the group', () => {
    const { rows } = view('products.ix_active_brand_price').dive(['1', 'Zalose'], ['1']);
    expect(rows).toBeLessThan(view('products.ix_brand').dive(['Zalose'], []).rows);
  });

  test('an unknown constant gets the rows per key', () => {
    const { dive, statistics, index } = view('orders.ix_customer_placed', { measured });
    expect(dive(['1'], ['1'], { unknownFrom: 0 })).toEqual({
      rows: Math.round(statistics.rowsPerKey(index, 1)),
      source: 'statistics',
    });
  });

  test("a dataset's counts are scaled to the stated rows", () => {
    const larger = documentOf({ orders: { rows: 600_000 } });
    expect(view('orders.PRIMARY', { measured, document: larger }).dive(['1'], ['20']).rows).toBe(200);
  });

  test('a histogram serves where there are no samples', () => {
    const { histogram } = document.tables.orders.columns?.channel ?? {};
    const options = {
      document: documentOf({ orders: { rows: 10_000, columns: { channel: { histogram } } } }),
      whatIf: 'CREATE INDEX k ON orders (channel)',
    };
    expect(view('orders.k', options).dive(['kiosk'])).toEqual({ rows: 104, source: 'histogram' });
  });

  test('pins match on table, index and ranges', () => {
    const rangeRows = [{ table: 'orders', index: 'ix_coupon', ranges: ['coupon = NULL'], rows: 7 }];
    const { statistics, index } = view('orders.ix_coupon', { rangeRows });
    expect(statistics.pinned(index, () => ['coupon = NULL'])).toBe(7);
    expect(statistics.pinned(index, () => ['NULL < coupon'])).toBeUndefined();
  });
});

describe('table figures', () => {
  test('a partitioned table sums the partitions left, and takes rows per key from the largest', () => {
    const { statistics, index } = view('page_views.ix_product', { partitions: [0, 3] });
    expect(statistics).toMatchObject({ rows: 9381, pages: 27, cachedIsMeasured: false });
    expect(statistics.rowsPerKey(index, 1)).toBe(Math.fround(7319 / 3033));
    expect(view('page_views.PRIMARY', { partitions: [] }).statistics).toMatchObject({ rows: 1, pages: 0 });
  });

  test('guesses are owned up to', () => {
    const { dive, statistics, warnings } = view('orders.ix_placed', { document: undefined });
    expect([statistics.rowsSource, dive(['2024-01-01'], []).source]).toEqual(['guess', 'guess']);
    expect(
      warnings
        .list()
        .map(({ message }) => message)
        .join(),
    ).toMatch(/no row count.*No samples/);
  });

  test('scale keeps the rows per foreign key, and multiplies those per status', () => {
    const growth = (path: string, scale: Options['scale']): number => {
      const [before, after] = [view(path), view(path, { scale })];
      return after.statistics.rowsPerKey(after.index, 1) / before.statistics.rowsPerKey(before.index, 1);
    };
    expect(growth('orders.ix_customer_placed', 100)).toBeCloseTo(1, 2);
    expect(growth('orders.ix_customer_placed', { orders: 100 })).toBeGreaterThan(95);
    expect(growth('orders.ix_status_placed', 100)).toBeCloseTo(100, 2);
    expect(growth('customers.uq_email', 100)).toBeCloseTo(1, 1);
    expect(() => view('orders.PRIMARY', { scale: { order: 2 } })).toThrow("did you mean 'orders'?");
  });

  test('a table that outgrows the buffer pool goes cold, unless told otherwise', () => {
    const cached = (options: Options): number => view('orders.PRIMARY', options).statistics.cached();
    expect([cached({}), cached({ cached: 0.5 }), cached({ scale: 100 }), cached({ scale: 100, cached: 1 })]).toEqual([
      1, 0.5, 0, 1,
    ]);
  });
});

describe('what-if indexes', () => {
  test.each([
    ['orders', 'channel, placed_at'],
    ['orders', 'warehouse_id, channel'],
    ['customers', 'first_name, tier'],
  ])('column statistics size one on %s (%s) nearly as the rows do', (table, columns) => {
    const whatIf = `CREATE INDEX k ON ${table} (${columns})`;
    const [estimated, counted] = [view(`${table}.k`, { whatIf }), view(`${table}.k`, { whatIf, measured })];
    for (const parts of [1, 2, 3]) {
      expect(
        qError(
          estimated.statistics.rowsPerKey(estimated.index, parts),
          counted.statistics.rowsPerKey(counted.index, parts),
        ),
      ).toBeLessThan(1.2);
    }
    expect(
      qError(estimated.statistics.leafPages(estimated.index), counted.statistics.leafPages(counted.index)),
    ).toBeLessThan(1.05);
    expect(estimated.warnings.list()).toEqual([]);
  });

  test("one that reuses a name does not inherit its namesake's figures", () => {
    const whatIf = 'ALTER TABLE orders DROP INDEX ix_placed, ADD INDEX ix_placed (channel)';
    const { statistics, index } = view('orders.ix_placed', { whatIf });
    expect(statistics.rowsPerKey(index, 1)).toBeCloseTo(statistics.rows / 4);
  });
});

describe('histograms', () => {
  const buckets = [
    [1, 10, 0.4, 10],
    [21, 30, 0.8, 5],
  ];
  const histogram = { 'histogram-type': 'equi-height', 'null-values': 0.2, buckets };
  const { statistics } = view('products.PRIMARY', {
    document: documentOf({ products: { columns: { barcode: { histogram } } } }),
  });
  const barcode = statistics.histogram(tableOf(catalog, 'products').columns[3]);

  test.each([
    [0, 0, 0, 0.8],
    [4, 0.04, 0.12, 0.64],
    [15, 0, 0.4, 0.4],
    [30, 0.08, 0.76, 0],
  ])('around %d', (value, equal, less, greater) => {
    expect(barcode?.equalTo(value, INT)).toBeCloseTo(equal, 9);
    expect(barcode?.lessThan(value, INT)).toBeCloseTo(less, 9);
    expect(barcode?.greaterThan(value, INT)).toBeCloseTo(greater, 9);
  });

  test('an ENUM answers for equality alone', () => {
    const tier = tableOf(catalog, 'customers').columns[6];
    const found = view('customers.PRIMARY').statistics.histogram(tier);
    expect(found?.equalTo('pro', tier.type)).toBeCloseTo(0.0278, 9);
    expect(found?.lessThan('pro', tier.type)).toBeUndefined();
  });
});
