import { expect, test } from 'vitest';
import type { AggregateUse } from '../../../src/expressions/aggregates/definition.js';
import { accumulatorFor, aggregateType, windowFunctionType } from '../../../src/expressions/aggregates/registry.js';
import { column } from '../../../src/expressions/build.js';
import type { Expr } from '../../../src/expressions/expression.js';
import { DEFAULT_SETTINGS } from '../../../src/settings/settings.js';
import { DEFAULT_COLLATION } from '../../../src/values/collations.js';
import { formatValue } from '../../../src/values/format.js';
import { parseValue } from '../../../src/values/store.js';
import { BIGINT, decimalType, DOUBLE, INT, stringType, typeName } from '../../../src/values/type-info.js';
import type { SqlType } from '../../../src/values/types.js';

const TEXT = stringType(10);
const PRICE = decimalType(6, 2);
const SIZE: SqlType = { kind: 'enum', members: ['small', 'large'], collation: DEFAULT_COLLATION };

const columnOf = (type: SqlType): Expr =>
  column({ id: 0, alias: 't', columns: [{ name: 'c', type, nullable: true }] }, 0);

/** `rows` are separated by spaces and their values by commas; `-` is NULL. */
function aggregate(
  name: string,
  types: SqlType[],
  rows: string,
  more: Partial<AggregateUse> = {},
  settings = DEFAULT_SETTINGS,
): string {
  const args = types.map(columnOf);
  const { type } = aggregateType(name, args, settings);
  const accumulator = accumulatorFor({ name, args, type, ...more }, settings)();
  for (const row of rows.match(/\S+/g) ?? []) {
    accumulator.add(row.split(',').map((text, at) => (text === '-' ? null : parseValue(text, types[at])!)));
  }
  return formatValue(accumulator.result(), type);
}

test.each([
  ['count', [INT], '1 - 1', '2'],
  ['count', [INT], '', '0'],
  ['sum', [INT], '-', 'NULL'],
  ['sum', [BIGINT], '9223372036854775807 9223372036854775807', '18446744073709551614'],
  ['sum', [PRICE], '0.1 0.2 -', '0.30'],
  ['sum', [DOUBLE], '0.1 0.2', '0.30000000000000004'],
  ['sum', [TEXT], '1.5x y', '1.5'],
  ['sum', [SIZE], 'small large', '3'],
  ['avg', [INT], '1 1 - 0', '0.6667'],
  ['avg', [PRICE], '1 2 2', '1.666667'],
  ['min', [TEXT], 'B - a', 'a'],
  ['max', [SIZE], 'large small', 'small'],
  ['bit_and', [INT], '', '18446744073709551615'],
  ['bit_xor', [INT], '-1 1', '18446744073709551614'],
  ['stddev_pop', [INT], '2 4 4 4 5 5 7 9', '2'],
  ['var_samp', [INT], '1', 'NULL'],
  ['group_concat', [TEXT, INT], 'b,1 c,- a,2', 'b1,a2'],
  ['json_arrayagg', [PRICE], '1 -', '[1.00, null]'],
  ['json_objectagg', [TEXT, INT], 'bb,1 c,2 bb,3', '{"c": 2, "bb": 3}'],
])('%s of %#', (name, types, rows, result) => {
  expect(aggregate(name, types, rows)).toBe(result);
});

test('DISTINCT follows the collation and skips rows with a NULL', () => {
  expect(aggregate('count', [TEXT], 'a A á b', { distinct: true })).toBe('2');
  expect(aggregate('count', [TEXT, TEXT], 'a,bc ab,c A,BC a,-', { distinct: true })).toBe('2');
  expect(aggregate('group_concat', [INT], '10 9 10', { distinct: true })).toBe('9,10');
});

test('GROUP_CONCAT orders, separates, and cuts between characters', () => {
  expect(aggregate('group_concat', [TEXT, INT], 'a,1 b,- c,2', { order: ['desc'], separator: '; ' })).toBe('c; a; b');
  expect(aggregate('group_concat', [TEXT], 'éé éé', {}, { ...DEFAULT_SETTINGS, group_concat_max_len: 8 })).toBe('éé,é');
});

test.each([
  ['sum', [INT], 'decimal(32,0)'],
  ['avg', [PRICE], 'decimal(10,6)'],
  ['group_concat', [INT], 'text'],
  ['row_number', [], 'bigint unsigned'],
  ['lag', [INT, INT, PRICE], 'decimal(12,2)'],
])('the type of %s', (name, types, expected) => {
  expect(typeName(windowFunctionType(name, types.map(columnOf)).type)).toBe(expected);
});
