import { expect, test } from 'vitest';
import type { Constants } from '../../../src/expressions/constants.js';
import type { ColumnRef, Expr } from '../../../src/expressions/expression.js';
import { printExpr } from '../../../src/expressions/print.js';
import { cacheConstants } from '../../../src/optimizer/conditions/cache.js';
import { addImplicitCasts } from '../../../src/optimizer/conditions/casts.js';
import { absorbConstTables } from '../../../src/optimizer/conditions/const-tables.js';
import { substituteGeneratedColumns } from '../../../src/optimizer/conditions/generated-columns.js';
import { processConditions } from '../../../src/optimizer/conditions/process.js';
import { fromExpressions } from '../../../src/query/walk.js';
import { Trace } from '../../../src/trace/trace.js';
import { eachLine } from '../../expressions/fixture.js';
import { runGoldenFolder } from '../../support/golden.js';
import { blockOf, constants } from './fixture.js';

const print = (expr: Expr | undefined, format: 'tree' | 'key-part' = 'key-part'): string =>
  expr ? printExpr(expr, { format }) : 'none';

const whereOf = (condition: string): Expr => blockOf(`SELECT 1 FROM t WHERE ${condition}`).where!;

/** Table `a` is const: its `i` is 1, its `j` is 2, and its other columns cannot be known. */
const inConstTable = (column: ColumnRef): boolean => column.relation.alias === 'a';
const KNOWN = new Map([
  ['i', 1],
  ['j', 2],
]);
const withConstTable: Constants = {
  ...constants,
  valueOf: (expr) => (expr.kind === 'column' ? KNOWN.get(print(expr)) : constants.valueOf(expr)),
};

const DIRECTIVES: Record<string, (line: string) => string> = {
  where(line) {
    const { block, impossible } = processConditions(blockOf(`SELECT 1 FROM t WHERE ${line}`), constants);
    return impossible ? 'impossible' : print(block.where);
  },
  query(line) {
    const { block, impossible } = processConditions(blockOf(line), constants);
    if (impossible) return `impossible ${impossible}`;
    const on = fromExpressions(block.from).map((each) => `on ${print(each, 'tree')}; `);
    return `${on.join('')}where ${print(block.where, 'tree')}; having ${print(block.having, 'tree')}`;
  },
  generated(line) {
    const block = substituteGeneratedColumns(blockOf(`SELECT 1 FROM g ${line}`), constants);
    const override = (expr: Expr): string | undefined =>
      expr.kind === 'column' && expr.standsFor ? `hidden[${print(expr)}]` : undefined;
    const parts = [block.where ?? [], block.groupBy, block.orderBy.map((key) => key.expr)].flat();
    return parts.map((part) => printExpr(part, { format: 'key-part', override })).join('; ');
  },
  'const-table'(line) {
    const { block } = processConditions(blockOf(`SELECT 1 FROM t a, t b WHERE ${line}`), constants);
    return print(absorbConstTables(block.where!, withConstTable, inConstTable), 'tree');
  },
  cache: (line) => print(cacheConstants(whereOf(line), constants)),
  casts: (line) => print(addImplicitCasts(whereOf(line), constants)),
};

runGoldenFolder(
  new URL('golden/', import.meta.url),
  () =>
    ({ directive, input }) =>
      eachLine(input, DIRECTIVES[directive]),
);

test('each step is traced', () => {
  const trace = new Trace(10_000);
  processConditions(blockOf('SELECT 1 FROM t WHERE i = 5 AND i > 3'), constants, trace.steps);
  const propagated = '((5 > 3) and multiple equal(5, `t`.`i`))';
  expect(trace.document().steps).toEqual([
    {
      condition_processing: {
        condition: 'WHERE',
        original_condition: '((`t`.`i` = 5) and (`t`.`i` > 3))',
        steps: [
          { transformation: 'equality_propagation', resulting_condition: propagated },
          { transformation: 'constant_propagation', resulting_condition: propagated },
          { transformation: 'trivial_condition_removal', resulting_condition: 'multiple equal(5, `t`.`i`)' },
        ],
      },
    },
  ]);
});

test('constants propagate through a long AND', () => {
  const others = Array.from({ length: 100 }, (_, at) => `j + ${at} = ${at}`).join(' AND ');
  const { block } = processConditions(blockOf(`SELECT 1 FROM t WHERE k > j + 7 AND ${others}`), constants);
  expect(print(block.where?.args[0])).toBe('(k > 7)');
});
