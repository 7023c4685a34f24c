import { describe, expect, test } from 'vitest';
import { LimitError } from '../../src/support/errors.js';
import { execute } from './fixture.js';

describe('ANALYZE', () => {
  const analyze = (sql: string, clock = () => 0) => execute({ sql, analyze: true, maxRows: 1 }, { clock });

  test('counts the rows and loops of the whole query, past maxRows', () => {
    const { analysis, rows, truncated } = analyze(
      'SELECT /*+ JOIN_ORDER(t, p) INDEX(p by_team) */ t.parent, p.joined FROM teams t JOIN players p ON p.team = t.id',
    );
    expect([rows.length, truncated]).toEqual([1, true]);
    expect(analysis?.text.match(/rows=[\d.]+ loops=\d+/g)).toEqual([
      'rows=5 loops=1',
      'rows=4 loops=1',
      'rows=1.25 loops=4',
    ]);
  });

  test('says which operators never ran', () => {
    const { analysis } = analyze(
      'SELECT * FROM teams t STRAIGHT_JOIN players p ON p.id = t.parent WHERE t.parent + 0 > 9',
    );
    expect(analysis?.text).toMatch(/lookup on p .*never executed/);
  });

  test("leaves a consumer's time out of its input's", () => {
    let ticks = 0;
    const { analysis } = analyze('SELECT * FROM teams WHERE parent + 0 = 1', () => ticks++);
    // The scan is charged one tick for each of its 4 rows and one for its end. The filter also pays for the rest.
    expect(analysis?.text.match(/time=[\d.]+/g)).toEqual(['time=5..13', 'time=1..5']);
  });

  test('names the worst misestimate', () => {
    const { analysis } = analyze('SELECT * FROM numbers WHERE ones + tens = 107');
    expect(analysis?.worstMisestimate).toEqual({
      operator: 'filter',
      tables: ['numbers'],
      estimatedRows: 1000,
      actualRows: 2,
      factor: 500,
    });
  });

  test('does not blame a scan that a limit stopped', () => {
    expect(analyze('SELECT * FROM numbers LIMIT 2').analysis?.worstMisestimate).toBeUndefined();
  });
});

describe('limits', () => {
  const PAIRS = 'FROM numbers a, numbers b';
  const withMemory = (sql: string) => execute({ sql }, { budget: { checkTime() {}, memoryBytes: 500_000 } });

  test.each([
    `SELECT a.n ${PAIRS} ORDER BY a.n + b.n`,
    `SELECT COUNT(*) ${PAIRS} GROUP BY a.n, b.n`,
    `SELECT COUNT(DISTINCT a.n, b.n) ${PAIRS}`,
    `SELECT COUNT(*) FROM (SELECT a.n ${PAIRS} LIMIT 999999) d`,
    `SELECT COUNT(*) OVER () ${PAIRS}`,
    `SELECT SUM(a.n) ${PAIRS}, numbers c`,
    `SELECT a.n * 1000 + b.n ${PAIRS} UNION SELECT 1`,
  ])('%s runs out of memory', (sql) => {
    expect(() => withMemory(sql)).toThrow(/more than its 0.477 MiB of memory/);
  });

  test('a top-N sort and a streamed count hold little', () => {
    expect(withMemory(`SELECT a.n + b.n s ${PAIRS} ORDER BY s DESC LIMIT 2`).rows).toEqual([[1998], [1997]]);
    expect(withMemory(`SELECT COUNT(*) ${PAIRS} WHERE a.n < b.n`).rows).toEqual([[499_500]]);
  });

  test('memory is given back after each run of a subquery', () => {
    const sql = 'SELECT SUM((SELECT COUNT(DISTINCT b.n) FROM numbers b WHERE b.n < a.n)) FROM numbers a';
    expect(withMemory(sql).rows).toEqual([['499500']]);
  });

  test('a long join stops when its time is up', () => {
    let checks = 0;
    const checkTime = (): void => {
      if (++checks > 100) throw new LimitError('time', 'Out of time');
    };
    const sql = `SELECT /*+ NO_BNL() */ SUM(a.n) ${PAIRS}, numbers c, numbers d`;
    expect(() => execute({ sql }, { budget: { checkTime, memoryBytes: Infinity } })).toThrow('Out of time');
  });

  test('maxRows truncates only when a row is left out', () => {
    const sql = 'SELECT id FROM teams';
    expect([3, 4].map((maxRows) => execute({ sql, maxRows }).truncated)).toEqual([true, false]);
  });
});
