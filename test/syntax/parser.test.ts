import { describe, expect, test } from 'vitest';
import { expandSqlMode } from '../../src/settings/sql-mode.js';
import { LimitError, locatingErrors } from '../../src/support/errors.js';
import type { Select } from '../../src/syntax/ast.js';
import { fingerprint } from '../../src/syntax/fingerprint.js';
import { parseStatement } from '../../src/syntax/parser.js';
import { splitScript } from '../../src/syntax/script.js';
import { type GoldenCase, runGoldenFolder } from '../support/golden.js';
import { describeTree } from './describe-tree.js';

function selectOf(sql: string, sqlMode?: ReadonlySet<string>): Select {
  const { statement } = parseStatement(sql, sqlMode);
  if (statement.kind !== 'query' || statement.body.kind !== 'select') throw new Error('Not a plain SELECT');
  return statement.body;
}

function describeStatement(sql: string, sqlMode: ReadonlySet<string>): string {
  const { statement, explain, warnings } = locatingErrors(sql, () => parseStatement(sql, sqlMode));
  const lines = [
    explain && `explain ${describeTree(explain)}`,
    describeTree(statement),
    ...warnings.map(({ message }) => `warning: ${message}`),
  ];
  return lines.filter(Boolean).join('\n');
}

function run({ directive, args, input }: GoldenCase): string {
  const sqlMode = expandSqlMode(args.get('mode') ?? '');
  switch (directive) {
    case 'expression':
      return describeTree(selectOf(`SELECT ${input}`, sqlMode).items).slice(1, -1);
    case 'from':
      return describeTree(selectOf(`SELECT 1 FROM ${input}`, sqlMode).from).slice(1, -1);
    case 'split':
      return [...splitScript(input)].map(({ text, offset }) => `${offset}: ${JSON.stringify(text)}`).join('\n');
    case 'fingerprint':
      return [...new Set(input.split('\n').map((sql) => fingerprint(sql)))].join('\n');
    default:
      return describeStatement(input, sqlMode);
  }
}

runGoldenFolder(new URL('golden/', import.meta.url), () => run);

test('select items keep their text, and nodes their offsets', () => {
  const { items, where } = selectOf('SELECT  (a +  1) , b c FROM t WHERE x = 1');
  expect(items).toMatchObject([
    { text: '(a +  1)', offset: 8 },
    { text: 'b', alias: 'c' },
  ]);
  expect(where).toMatchObject({ offset: 36, right: { offset: 40 } });
});

test('SET_VAR hints and ? marks are gathered from every block', () => {
  const parsed = parseStatement('SELECT /*+ SET_VAR(a=1) */ ? FROM (SELECT /*+ SET_VAR(B=16M) */ ?) d LIMIT ?');
  expect(parsed).toMatchObject({
    parameterCount: 3,
    settingHints: [
      { name: 'a', value: '1' },
      { name: 'b', value: '16M' },
    ],
  });
});

describe('limits', () => {
  const repeated = (count: number, item: string, separator: string) => Array<string>(count).fill(item).join(separator);

  test('long lists and junctions stay flat', () => {
    expect(selectOf(`SELECT 1 WHERE a IN (${repeated(200_000, '1', ',')})`).where).toHaveProperty(
      'list.length',
      200_000,
    );
    expect(selectOf(`SELECT 1 WHERE ${repeated(50_000, 'a = 1 AND b = 2', ' OR ')}`).where).toHaveProperty(
      'operands.length',
      50_000,
    );
    expect(parseStatement(repeated(5000, 'SELECT 1', ' UNION ')).statement).toHaveProperty(
      'body.operands.length',
      5000,
    );
  });

  test('nesting is allowed up to the limit, which can be changed', () => {
    const nested = (depth: number) => `SELECT ${'('.repeat(depth)}1${')'.repeat(depth)}`;
    expect(selectOf(nested(200)).items).toMatchObject([{ expr: { text: '1' } }]);
    expect(() => parseStatement(nested(201))).toThrow('limit of 200');
    expect(() => parseStatement(nested(11), undefined, 10)).toThrow('limit of 10');
  });

  test.each([
    '(',
    'NOT ',
    '- ',
    '!',
    'f(',
    '(SELECT ',
    'CASE WHEN ',
    '@a := ',
    'INTERVAL ',
    '{fn ',
    '1 BETWEEN 1 AND ',
    '1 + ',
    '1 = ',
    '1 XOR ',
    'INTERVAL 1 DAY + ',
    '1 UNION SELECT 1 EXCEPT SELECT ',
  ])('an endless run of "%s" is refused', (piece) => {
    expect(() => parseStatement(`SELECT ${piece.repeat(20_000)}1`)).toThrow(LimitError);
  });

  test.each(['t JOIN ', 't NATURAL JOIN ', '{oj '])('an endless FROM of "%s" is refused', (piece) => {
    expect(() => parseStatement(`SELECT 1 FROM ${piece.repeat(20_000)}t`)).toThrow(LimitError);
  });

  test('chains add up through parentheses', () => {
    const chain = ' + 1'.repeat(300);
    expect(() => parseStatement(`SELECT (1${chain})${chain}`)).toThrow(LimitError);
    expect(selectOf(`SELECT (1${chain}), (1${chain})`).items).toHaveLength(2);
  });
});
