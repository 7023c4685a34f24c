import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileCondition } from '../../../src/expressions/compile.js';
import type { Environment } from '../../../src/expressions/environment.js';
import { cacheConstants } from '../../../src/optimizer/conditions/cache.js';
import { addImplicitCasts } from '../../../src/optimizer/conditions/casts.js';
import { processConditions } from '../../../src/optimizer/conditions/process.js';
import { parseValue } from '../../../src/values/store.js';
import { blockOf, constants } from './fixture.js';

/** Columns that are compared with each other, the values they hold, and the constants they meet. */
const FAMILIES = [
  {
    columns: ['i', 'j', 'k', 'id', 'tiny', 'u', 'price', 'f'],
    values: ['0', '1', '2', '127'],
    literals: [
      '0',
      '1',
      '2',
      '-1',
      '1.5',
      '-0.5',
      '1.005',
      "'2'",
      '2e0',
      '126.5',
      '127',
      '255',
      '1000',
      'NULL',
      '1 + 1',
    ],
  },
  {
    columns: ['s', 's2', 'bin', 'old'],
    values: ['a', 'A', 'b'],
    literals: ["'a'", "'A'", "'b'", "upper('a')", '0', 'NULL'],
  },
  {
    columns: ['d', 'dt', 'ts'],
    values: ['2024-01-02', '2024-01-10'],
    literals: ["'2024-1-2'", "'2024-01-10'", "'2024-01-02 10:00:00'", "DATE '2024-01-02'", "'1960-01-01'"],
  },
];

const predicate = fc.constantFrom(...FAMILIES).chain(({ columns, literals }) => {
  const column = fc.constantFrom(...columns);
  const operand = fc.oneof(column, fc.constantFrom(...literals), fc.constantFrom(...literals));
  const operator = fc.constantFrom('=', '=', '=', '<=>', '<>', '<', '<=', '>', '>=');
  return fc.oneof(
    { weight: 4, arbitrary: fc.tuple(column, operator, operand).map((parts) => parts.join(' ')) },
    fc.tuple(operand, operator, column).map((parts) => parts.join(' ')),
    fc.tuple(column, operand, operand).map(([a, b, c]) => `${a} BETWEEN ${b} AND ${c}`),
    fc.tuple(column, operand, operand).map(([a, b, c]) => `${a} IN (${b}, ${c})`),
    column.map((name) => `${name} IS NULL`),
  );
});

const { condition } = fc.letrec<{ condition: string }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    predicate,
    {
      weight: 2,
      arbitrary: fc.array(tie('condition'), { minLength: 2, maxLength: 4 }).map((all) => `(${all.join(' AND ')})`),
    },
    fc.array(tie('condition'), { minLength: 2, maxLength: 3 }).map((any) => `(${any.join(' OR ')})`),
    fc
      .tuple(tie('condition'), fc.constantFrom('IS NULL', 'IS NOT TRUE', '= 0'))
      .map(([inner, tail]) => `(${inner}) ${tail}`),
  ),
}));

const row = fc.record(
  Object.fromEntries(
    FAMILIES.flatMap(({ columns, values }) => columns.map((name) => [name, fc.option(fc.constantFrom(...values))])),
  ),
);

test('a processed condition holds for the same rows as the condition written', () => {
  const property = fc.property(condition, fc.array(row, { minLength: 20, maxLength: 20 }), (text, rows) => {
    let current = rows[0];
    const environment: Environment = {
      column:
        ({ relation, ordinal, type, nullable }) =>
        () => {
          const value = current[relation.columns[ordinal].name] ?? (nullable ? null : '0');
          return value === null ? null : (parseValue(value, type) ?? null);
        },
    };
    const written = blockOf(`SELECT 1 FROM t WHERE ${text}`);
    const { where } = processConditions(written, constants).block;
    const refined = where && cacheConstants(addImplicitCasts(where, constants), constants);
    const [before, after] = [written.where, refined].map((each) =>
      each ? compileCondition(each, environment) : () => true,
    );
    for (current of rows) expect(after()).toBe(before());
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
