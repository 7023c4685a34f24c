import { expect, test } from 'vitest';
import { bindCondition, bindExpression } from '../../src/expressions/bind.js';
import { integerLiteral } from '../../src/expressions/build.js';
import { compile } from '../../src/expressions/compile.js';
import type { Expr } from '../../src/expressions/expression.js';
import { printExpr } from '../../src/expressions/print.js';
import { sameExpr, transform } from '../../src/expressions/walk.js';
import { formatValue } from '../../src/values/format.js';
import { typeName } from '../../src/values/type-info.js';
import { runGoldenFolder } from '../support/golden.js';
import { eachLine, parseExpression, scope } from './fixture.js';

const bind = (text: string): Expr => bindExpression(parseExpression(text), scope);

const DIRECTIVES: Record<string, (line: string) => string> = {
  value(line) {
    const expr = bind(line);
    return formatValue(compile(expr, { column: () => () => null, variables: new Map() })(), expr.type);
  },
  type(line) {
    const { type, nullable } = bind(line);
    return typeName(type) + (nullable ? '' : ' not null');
  },
  print: (line) => printExpr(bind(line), { format: 'key-part' }),
  condition: (line) => printExpr(bindCondition(parseExpression(line), scope), { format: 'key-part' }),
  styles: (line) =>
    (['tree', 'json', 'trace', 'bare'] as const).map((format) => printExpr(bind(line), { format })).join('\n'),
};

runGoldenFolder(
  new URL('golden/', import.meta.url),
  () =>
    ({ directive, input }) =>
      eachLine(input, DIRECTIVES[directive]),
);

test('a rewrite keeps the identity of what it leaves unchanged', () => {
  const sum = bind('(i + 1) * (price + 2)');
  expect(transform(sum, () => undefined)).toBe(sum);
  const rewritten = transform(sum, (node) => (sameExpr(node, bind('i')) ? integerLiteral(7) : undefined));
  expect(printExpr(rewritten, { format: 'key-part' })).toBe('((7 + 1) * (price + 2))');
  expect(rewritten.args[1]).toBe(sum.args[1]);
});

test('a comparison is typed again when an operand changes its type', () => {
  const rewritten = transform(bind('i = j'), (node) => (sameExpr(node, bind('j')) ? bind('s') : undefined));
  expect(rewritten).toMatchObject({ comparedAs: { kind: 'double' } });
});

test('expressions are the same only operand for operand', () => {
  expect(sameExpr(bind('i + 1.50'), bind('(i + 1.50)'))).toBe(true);
  expect(sameExpr(bind('i + 1'), bind('1 + i'))).toBe(false);
  expect(sameExpr(bind('d + INTERVAL 1 DAY'), bind('d + INTERVAL 1 YEAR'))).toBe(false);
  expect(sameExpr(bind('?'), bind('?'))).toBe(false);
});
