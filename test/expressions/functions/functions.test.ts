import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { call } from '../../../src/expressions/build.js';
import type { Expr } from '../../../src/expressions/expression.js';
import { functionNamed, functionNames } from '../../../src/expressions/functions/registry.js';
import { LimitError, SqlError } from '../../../src/support/errors.js';
import { Decimal } from '../../../src/values/decimal.js';
import { resultValue } from '../../../src/values/format.js';
import { JsonValue } from '../../../src/values/json.js';
import type { SqlType } from '../../../src/values/types.js';
import type { Value } from '../../../src/values/value.js';
import { runGoldenFolder } from '../../support/golden.js';
import { bindConstant, evaluate } from './evaluate.js';

function show(sql: string): string {
  const expr = bindConstant(sql);
  const result = resultValue(evaluate(expr), expr.type);
  const isText = result !== null && expr.type.kind === 'string';
  return `${sql} → ${isText ? `'${result}'` : (result ?? 'NULL')}`;
}

runGoldenFolder(
  new URL('golden/', import.meta.url),
  () =>
    ({ input }) =>
      input.split('\n').map(show).join('\n'),
);

const AWKWARD_OPERANDS = [
  ...['NULL', '0', '1', '2', '-1', '36', '9223372036854775807', '-9223372036854775808', '18446744073709551615'],
  ...['-0.5', `${'9'.repeat(35)}.${'9'.repeat(30)}`, '1.7e308', '-1e-300', "x'ff00'", "''", "'a😀é'", "'1e999'"],
  ...["'%Y%j%U%W'", "'0000-00-00'", "'0000-01-01'", "'9999-12-31 23:59:59.9999999'", "DATE '2024-02-29'"],
  ...[
    "TIME '-838:59:59'",
    `'{"a": [1, null]}'`,
    `CAST('[1e308, "x"]' AS JSON)`,
    "'$'",
    "'$.a[last-5]'",
    "'all'",
    "'xx_YY'",
  ],
].map(bindConstant);

const UNITS = ['day', 'second', 'month', 'microsecond'];
const COMPOUND_UNITS = [...UNITS, 'day_microsecond', 'year_month'];
const MODIFIERS = new Map([
  ['date_add_interval', COMPOUND_UNITS],
  ['extract', COMPOUND_UNITS],
  ['timestampdiff', UNITS],
]);

function isRepresentationOf(type: SqlType, value: Value): boolean {
  if (type.kind === 'decimal') return value instanceof Decimal;
  if (type.kind === 'json') return value instanceof JsonValue;
  if (type.kind === 'string') return typeof value === 'string';
  if (type.kind === 'float') return Number.isFinite(value);
  return typeof value === 'bigint' ? !Number.isSafeInteger(Number(value)) : Number.isSafeInteger(value);
}

function checkCall(name: string, args: Expr[], modifier: string | undefined): void {
  try {
    const expr = call(name, args, modifier);
    const value = evaluate(expr);
    expect(value === null ? expr.nullable : isRepresentationOf(expr.type, value)).toBe(true);
  } catch (error) {
    if (!(error instanceof SqlError || error instanceof LimitError)) throw error;
  }
}

describe('awkward operands give a value of the declared type or a clear error', () => {
  for (const name of functionNames()) {
    const { arity, compile, internal } = functionNamed(name)!;
    if (!compile || (internal && !MODIFIERS.has(name))) continue;
    test(name, () => {
      const operands = fc.array(fc.constantFrom(...AWKWARD_OPERANDS), {
        minLength: arity[0],
        maxLength: Math.min(arity[1], 6),
      });
      const modifiers = fc.constantFrom<string | undefined>(...(MODIFIERS.get(name) ?? [undefined]));
      fc.assert(
        fc.property(operands, modifiers, (args, modifier) => checkCall(name, args, modifier)),
        { seed: 1, numRuns: 150 },
      );
    });
  }
});
