import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { applyDdl, buildCatalog } from '../../src/catalog/build.js';
import { leafFinder, leafNames, leavesNamed } from '../../src/catalog/partitions.js';
import { createIndexDdl, dropIndexDdl } from '../../src/catalog/print.js';
import { Warnings } from '../../src/support/warnings.js';
import { parseValue } from '../../src/values/store.js';
import { runGoldenFolder } from '../support/golden.js';
import { describeCatalog } from './describe-catalog.js';

const load = (script: string) => buildCatalog(script, {}, new Warnings());

/** `rows` lists rows between semicolons, and their values between commas. */
function placeRows(script: string, rows: string): string {
  const [{ columns, partitioning }] = load(script).tables.values();
  if (!partitioning) throw new Error('Not a partitioned table');
  const find = leafFinder(partitioning);
  const place = (row: string) => {
    const leaf = find(
      row.split(',').map((text, at) => (text === 'NULL' ? null : (parseValue(text, columns[at].type) ?? null))),
    );
    return `${row} -> ${leaf === undefined ? 'none' : leafNames(partitioning)[leaf]}`;
  };
  return rows.split(';').map(place).join('\n');
}

runGoldenFolder(new URL('golden/', import.meta.url), () => ({ directive, args, input }) => {
  if (directive === 'place') return placeRows(input, args.get('rows') ?? '');
  const warnings = new Warnings();
  const catalog = buildCatalog(input, { database: args.get('database') }, warnings);
  return [...describeCatalog(catalog), ...warnings.list().map(({ message }) => `warning: ${message}`)].join('\n');
});

describe('applyDdl', () => {
  const shop = load(readFileSync(new URL('../corpus/shop/schema.sql', import.meta.url), 'utf8'));

  test('replaces only the table it alters, and leaves the original alone', () => {
    const before = describeCatalog(shop);
    const changed = applyDdl(shop, 'CREATE INDEX ix ON orders (channel); DROP VIEW open_orders', new Warnings());
    expect(
      [...changed.tables.values()].filter((table) => table !== shop.tables.get(table.name)).map(({ name }) => name),
    ).toEqual(['orders']);
    expect(changed.tables.get('orders')?.indexes.at(-1)?.name).toBe('ix');
    expect(describeCatalog(shop)).toEqual(before);
  });

  test('locates errors in its own script', () => {
    const apply = () => applyDdl(shop, 'USE shop;\nALTER TABLE products DROP COLUMN attributes', new Warnings());
    expect(apply).toThrow(expect.objectContaining({ errno: 1054, position: { line: 2, column: 1 } }));
  });

  test('refuses another database, and reports statements that are not DDL', () => {
    expect(() => applyDdl(shop, 'DROP TABLE other.orders', new Warnings())).toThrow(
      expect.objectContaining({ errno: 1049 }),
    );
    const warnings = new Warnings();
    applyDdl(shop, "SET optimizer_switch = 'mrr=off'", warnings);
    expect(warnings.list()).toMatchObject([{ code: 'skipped-statement' }]);
  });
});

test('printed DDL loads again, whatever the names hold', () => {
  const catalog = load('CREATE TABLE `a``; b` (`order` TEXT, `__proto__` INT)');
  const parts = [
    { column: { name: 'order' }, prefix: 8, descending: true },
    { column: { name: '__proto__' }, descending: false },
  ];
  const ddl = createIndexDdl('a`; b', 'ix', parts);
  expect(ddl).toBe('CREATE INDEX ix ON `a``; b` (`order`(8) DESC, __proto__)');
  const indexed = applyDdl(catalog, ddl, new Warnings());
  expect(indexed.tables.get('a`; b')?.indexes).toMatchObject([{ parts }]);
  expect(applyDdl(indexed, dropIndexDdl('a`; b', 'ix'), new Warnings()).tables.get('a`; b')?.indexes).toEqual([]);
});

test('a PARTITION clause names partitions or subpartitions', () => {
  const [{ partitioning }] =
    load(`CREATE TABLE t (a INT) PARTITION BY RANGE (a) SUBPARTITION BY HASH (a) SUBPARTITIONS 2
    (PARTITION low VALUES LESS THAN (5), PARTITION high VALUES LESS THAN MAXVALUE)`).tables.values();
  expect(['HIGH', 'lowsp1', 'none'].map((name) => partitioning && leavesNamed(partitioning, name))).toEqual([
    [2, 3],
    [1],
    [],
  ]);
});
