import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { datasetFromImage, decodeImage, encodeImage } from '../../src/dataset/image.js';
import { loadDataset } from '../../src/dataset/load.js';
import { computeStatistics } from '../../src/dataset/measure.js';
import { readStatistics } from '../../src/statistics/document.js';
import { Warnings } from '../../src/support/warnings.js';
import { catalogOf, indexOf, load, rowsOf, shopFile } from './fixture.js';

const DEFINITION =
  'id bigint PRIMARY KEY, name varchar(9), price decimal(6,2), seen datetime, ratio double, KEY k (name)';
const { table, dataset, rows } = load(
  DEFINITION,
  "INSERT INTO t VALUES (70000,'Zoë',1.5,'2024-01-02 03:04:05',0.25),(1,NULL,NULL,NULL,NULL),(2,'abe',-3,'1999-12-31',-1)",
);

test('a clone of the image shares its memory', () => {
  const clone = structuredClone(dataset.image);
  expect(rowsOf(datasetFromImage(clone), table)).toEqual(rows);
  expect(clone.tables[0].indexes[0].rowIds.buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('the stored form reads back', () => {
  expect(rowsOf(datasetFromImage(decodeImage(encodeImage(dataset.image))), table)).toEqual(rows);
});

test('a dataset stored in format 1 still opens', () => {
  const stored = datasetFromImage(decodeImage(readFileSync(new URL('format-1.bin', import.meta.url))));
  expect(rowsOf(stored, table)).toEqual(rows);
  expect([...stored.table(table).index(indexOf(table, 'k')).rowIds]).toEqual([0, 1, 2]);
});

test('other formats and damaged bytes are refused', () => {
  const bytes = encodeImage(dataset.image);
  expect(() => decodeImage(bytes.subarray(0, bytes.length - 16))).toThrow('damaged');
  expect(() => decodeImage(bytes.with(8, 2))).toThrow('stored in format 2');
  expect(() => decodeImage(Buffer.from('text'))).toThrow('not a stored dataset');
});

describe('the shop data', () => {
  const catalog = catalogOf(shopFile('schema.sql').toString());
  const content = gunzipSync(shopFile('data.sql.gz'));
  const shop = loadDataset(catalog, { format: 'sql', content }, {}, new Warnings());
  const computed = computeStatistics(catalog, shop.dataset);
  const recorded = readStatistics(shopFile('statistics.json').toString(), catalog, new Warnings());

  test('takes less memory than its dump', () => {
    expect(shop.rowCounts.get('orders')).toBe(60_000);
    expect(encodeImage(shop.dataset.image).length).toBeLessThan(content.length);
  });

  test.each([...catalog.tables.keys()])("gives the statistics recorded for %s, and nearly InnoDB's size", (name) => {
    const { columns = {}, indexes = {}, pages = 0 } = recorded.tables[name];
    const own = computed.tables[name];
    for (const [column, { distinct, nulls, samples }] of Object.entries(columns)) {
      expect(own.columns?.[column]).toEqual({ distinct, nulls, samples });
    }
    for (const [index, { samples }] of Object.entries(indexes)) expect(own.indexes?.[index].samples).toEqual(samples);
    expect(Math.abs((own.pages ?? 0) / pages - 1)).toBeLessThan(0.1);
  });

  test('gives a document that reads back, with counts for each partition', () => {
    expect(readStatistics(JSON.stringify(computed), catalog, new Warnings())).toEqual(computed);
    expect(computed.tables.carts.partitions?.p1).toMatchObject({
      rows: 747,
      indexes: { PRIMARY: { distinct: [324, 747] } },
    });
  });
});

test('a multi-valued index is counted by its elements', () => {
  const tagged = load('j json, KEY k ((CAST(j AS UNSIGNED ARRAY)))', "INSERT INTO t VALUES ('[1,2,3]'),('[3,4]')");
  expect(computeStatistics(tagged.catalog, tagged.dataset).tables.t.indexes?.k).toMatchObject({
    distinct: [4],
    leafPages: 1,
  });
});
