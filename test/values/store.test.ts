import { describe, expect, test } from 'vitest';
import { buildCatalog } from '../../src/catalog/build.js';
import { Warnings } from '../../src/support/warnings.js';
import { resultValue } from '../../src/values/format.js';
import { parseValue, storeValue } from '../../src/values/store.js';
import { keyBytes, LONGTEXT, typeName } from '../../src/values/type-info.js';
import type { SqlType } from '../../src/values/types.js';
import { unifyTypes } from '../../src/values/unify.js';

function typeOf(definition: string): SqlType {
  const catalog = buildCatalog(`CREATE TABLE t (c ${definition})`, {}, new Warnings());
  return catalog.tables.get('t')!.columns[0].type;
}

describe.each([
  ['TINYINT', ' 12 ', 12, 'exact'],
  ['TINYINT', '2.5', 3, 'rounded-up'],
  ['TINYINT', '-2.5', -3, 'rounded-down'],
  ['TINYINT', '127.5', 127, 'above-range'],
  ['TINYINT', '7up', 7, 'cut'],
  ['TINYINT', 'up', 0, 'invalid'],
  ['BIGINT UNSIGNED', '-1', 0, 'below-range'],
  ['BIGINT UNSIGNED', '18446744073709551615', '18446744073709551615', 'exact'],
  ['DECIMAL(4,2)', '1.005', '1.01', 'rounded-up'],
  ['DECIMAL(4,2)', '-99.995', '-99.99', 'below-range'],
  ['FLOAT', '1234567', '1234570', 'exact'],
  ['DOUBLE(5,2)', '1.1', '1.10', 'exact'],
  ['DOUBLE(5,2)', '1.234', '1.23', 'rounded-down'],
  ['YEAR', '69', '2069', 'exact'],
  ['YEAR', '1900', '0000', 'invalid'],
  ['BIT(12)', 'A', '0x0041', 'exact'],
  ['CHAR(2)', 'a    ', 'a', 'exact'],
  ['VARCHAR(2)', '😀😀😀', '😀😀', 'cut'],
  ['VARCHAR(2) CHARSET latin1', '€ж', '€?', 'unrepresentable'],
  ['BINARY(3)', 'é', '0xC3A900', 'exact'],
  ["ENUM('b','a')", 'A', 'a', 'exact'],
  ["ENUM('b','a')", '1', 'b', 'exact'],
  ["ENUM('b','a')", 'c', '', 'invalid'],
  ["SET('b','a')", 'a,B,a', 'b,a', 'exact'],
  ['DATE', '2024-02-29 10:00:00', '2024-02-29', 'rounded-down'],
  ['DATE', '2023-02-29', '0000-00-00', 'invalid'],
  ['DATETIME', '2023-12-31 23:59:59.5', '2024-01-01 00:00:00', 'rounded-up'],
  ['TIMESTAMP', '2040-01-01', '2038-01-19 03:14:07', 'above-range'],
  ['TIME(1)', '-839:00:00', '-838:59:59.0', 'below-range'],
  ['JSON', '{"b":1,"a":2}', '{"a": 2, "b": 1}', 'exact'],
  ['JSON', '{', null, 'invalid'],
])('%s given %j', (definition, text, shown, fit) => {
  const type = typeOf(definition);
  const stored = storeValue(text, LONGTEXT, type);

  test(`holds ${shown}: ${fit}`, () => {
    expect([resultValue(stored.value, type), stored.fit]).toEqual([shown, fit]);
    if (shown !== null)
      expect(parseValue(String(shown), type)).toEqual(type.kind === 'float' ? Number(shown) : stored.value);
  });
});

test.each([
  ['DECIMAL(20,6)', undefined, 10],
  ['DATETIME(3)', undefined, 7],
  ['CHAR(10) CHARSET latin1', undefined, 10],
  ['VARCHAR(10)', undefined, 42],
  ['TEXT', 5, 22],
])('a key part on %s with prefix %s takes %i bytes', (definition, prefix, bytes) => {
  expect(keyBytes(typeOf(definition), prefix)).toBe(bytes);
});

test.each([
  ['TINYINT', 'INT', 'int'],
  ['INT UNSIGNED', 'INT', 'bigint'],
  ['BIGINT UNSIGNED', 'INT', 'decimal(20,0)'],
  ['INT', 'DECIMAL(4,2)', 'decimal(12,2)'],
  ['FLOAT', 'DECIMAL(4,2)', 'double'],
  ['DATE', 'TIMESTAMP(2)', 'datetime(2)'],
  ['INT', 'CHAR(3)', 'varchar(11)'],
  ['TEXT CHARSET latin1', 'CHAR(3) CHARSET latin1', 'text'],
  ['JSON', 'CHAR(3)', 'longtext'],
])('%s and %s unify to %s', (a, b, unified) => {
  expect(typeName(unifyTypes([typeOf(a), typeOf(b)]))).toBe(unified);
});
