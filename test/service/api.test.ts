import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import type { z } from 'zod';
import * as shapes from '../../src/service/schemas/responses.js';
import { type Answer, Api, created, DUMP, expectProblem, QUERY, SCHEMA, STATISTICS } from './support/api.js';

let api: Api;
let catalog: string;
let dataset: string;
let datasets: string;

beforeAll(async () => {
  api = await Api.start();
  ({ catalog, dataset } = await api.library());
  datasets = `/v1/catalogs/${catalog}/datasets`;
});

/** Parsing drops what the schema does not know, so this also finds undocumented fields. */
function documented<Body>(shape: z.ZodType<Body>, { body }: Answer): Body {
  expect(body.detail).toBeUndefined();
  expect(shape.parse(body)).toEqual(body);
  return body;
}

describe('catalogs', () => {
  test('the id depends on the content alone', async () => {
    expect(await api.catalog({ statistics: JSON.stringify(STATISTICS, null, 2), schema: SCHEMA })).toBe(catalog);
    expect(await api.catalog({ schema: SCHEMA })).not.toBe(catalog);
  });

  test('a catalog comes back with its script, statistics and tables', async () => {
    const details = documented(shapes.CatalogDetails, await api.get(`/v1/catalogs/${catalog}`));
    expect(details).toMatchObject({ id: catalog, schema: SCHEMA, statistics: STATISTICS });
    expect(details.tables[0]).toMatchObject({
      name: 'authors',
      rows: 1000,
      columns: [{ name: 'id', type: 'int', nullable: false }, { name: 'name' }, { name: 'born' }],
      indexes: [{ name: 'PRIMARY' }, { name: 'by_name', columns: ['name(8)'] }],
    });
    expect(documented(shapes.CatalogList, await api.get('/v1/catalogs')).catalogs[0].id).toBe(catalog);
  });

  test('deleting a catalog takes its datasets and plans along', async () => {
    const id = await api.catalog({ schema: SCHEMA, database: 'doomed' });
    const rows = created(await api.upload(`/v1/catalogs/${id}/datasets`, 'application/sql', DUMP));
    const plan = await api.post('/v1/plans', { catalog: id, sql: QUERY });
    expect((await api.delete(`/v1/catalogs/${id}`)).status).toBe(204);
    expectProblem(await api.delete(`/v1/catalogs/${id}`), 404, 'no catalog');
    expectProblem(await api.post('/v1/plans', { catalog: id, sql: QUERY }), 404, 'no catalog');
    expectProblem(await api.get(`/v1/datasets/${rows}`), 404, 'no dataset');
    expectProblem(await api.get(`/v1/plans/${plan.body.id}`), 404, 'no catalog');
    expect((await api.get(`/v1/datasets/${dataset}`)).status).toBe(200);
  });

  test('an error in the schema has its position', async () => {
    const answer = await api.post('/v1/catalogs', { schema: 'CREATE TABLE a (x INT);\nCREATE TABLE a (x INT);' });
    expectProblem(answer, 422, 'already exists', { errno: 1050, line: 2 });
  });

  test('large and gzipped bodies are read as small ones are', async () => {
    const source = { schema: `${SCHEMA}\n-- ${'x'.repeat(200_000)}`, statistics: STATISTICS };
    const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
    const zipped = await api.send('/v1/catalogs', { method: 'POST', headers, body: gzipSync(JSON.stringify(source)) });
    expect(documented(shapes.Catalog, zipped).id).toBe(await api.catalog(source));
    expectProblem(await api.post('/v1/catalogs', { ...source, extra: 1 }), 400, "Unknown field 'extra'");
  });
});

describe('datasets', () => {
  const AUTHORS = 'id;name;born\n1;Brontë;21/04/1816\n2;Eliot;\n';
  const BOOKS = 'id,author_id,pages\n1,1,500\n2,2,880\n3,2,230\n';
  const rowsOf = async (id: string) => {
    const sql = 'SELECT * FROM authors a JOIN books b ON b.author_id = a.id ORDER BY b.id';
    return documented(shapes.Execution, await api.post('/v1/executions', { catalog, dataset: id, sql })).rows;
  };

  test('a gzipped dump is the same dataset', async () => {
    const answer = await api.upload(datasets, 'application/sql', gzipSync(DUMP));
    expect(documented(shapes.Dataset, answer)).toMatchObject({ id: dataset, tables: { books: { rows: 3 } } });
    expect((await api.get(`/v1/datasets/${dataset}`)).body).toEqual(answer.body);
  });

  test('JSON and CSV give the rows that the dump gives', async () => {
    const tables = {
      authors: [
        { id: 1, name: 'Brontë', born: '1816-04-21' },
        { id: 2, name: 'Eliot' },
      ],
      books: [500, 880, 230].map((pages, at) => ({ id: at + 1, author_id: at ? 2 : 1, pages })),
    };
    const form = new FormData();
    form.append('authors', new Blob([Buffer.from(AUTHORS, 'latin1')]), 'export.csv');
    form.append('file', new Blob([gzipSync(BOOKS)]), 'books.csv.gz');
    const expected = await rowsOf(dataset);
    expect(expected).toHaveLength(3);
    expect(await rowsOf(created(await api.post(datasets, { tables })))).toEqual(expected);
    expect(await rowsOf(created(await api.send(datasets, { method: 'POST', body: form })))).toEqual(expected);
  });

  test('a body of unknown length is read in full', async () => {
    const rows = Array.from({ length: 20_000 }, (_, at) => `${at},1,1\n`);
    const body = new Blob(['id,author_id,pages\n', ...rows]).stream();
    const init = { method: 'POST', headers: { 'content-type': 'text/csv' }, body, duplex: 'half' } as const;
    expect((await api.send(`${datasets}?table=books`, init)).body.tables.books).toEqual({ rows: 20_000 });
  });

  test('a query parameter settles what a file leaves open', async () => {
    const csv = 'id,name,born\n1,A,03/04/2024\n';
    expectProblem(await api.upload(`${datasets}?table=authors`, 'text/csv', csv), 422, 'dateOrder');
    const id = created(await api.upload(`${datasets}?table=authors&dateOrder=dmy`, 'text/csv', csv));
    const { body } = await api.post('/v1/executions', { catalog, dataset: id, sql: 'SELECT born FROM authors' });
    expect(body.rows).toEqual([['2024-04-03']]);
    expectProblem(await api.upload(`${datasets}?dateorder=dmy`, 'text/csv', csv), 400, /'dateorder'.*dateOrder/);
  });

  test('nothing is stored of a dataset with a bad row', async () => {
    const before = documented(shapes.DatasetList, await api.get('/v1/datasets'));
    const answer = await api.upload(datasets, 'application/sql', `${DUMP} INSERT INTO books VALUES (3, 1, 1);`);
    expectProblem(answer, 422, 'books');
    expect((await api.get('/v1/datasets')).body).toEqual(before);
  });

  test('statistics are computed from the rows', async () => {
    const { tables } = documented(shapes.Statistics, await api.get(`/v1/datasets/${dataset}/statistics`));
    expect(tables.books).toMatchObject({ rows: 3, indexes: { by_author: { distinct: [2, 3] } } });
  });

  test('a dataset serves any catalog with its schema, and no other', async () => {
    const run = (schema: string) => api.post('/v1/executions', { catalog: { schema }, dataset, sql: QUERY });
    expect((await run(SCHEMA)).body.rows).toHaveLength(2);
    expectProblem(await run('CREATE TABLE books (author_id INT)'), 422, 'another schema');
  });
});

describe('plans', () => {
  test('a plan and its trace can be fetched again', async () => {
    const sql = 'SELECT * FROM books WHERE author_id = ? AND pages < MICROSECOND(NOW(6))';
    const request = { catalog, sql, parameters: [2], explain: ['traditional', 'json', 'tree'], trace: true };
    const plan = documented(shapes.Plan, await api.post('/v1/plans', request));
    expect(plan.explain.traditional).toMatchObject([{ type: 'ref', key: 'by_author', rows: 50 }]);
    expect(documented(shapes.KeptPlan, await api.get(`/v1/plans/${plan.id}`))).toEqual({ ...plan, request });
    expect(documented(shapes.Trace, await api.get(`/v1/plans/${plan.id}/trace`))).toEqual(plan.trace);
  });

  test('one request is enough', async () => {
    const { body } = await api.post('/v1/plans', { catalog: { schema: SCHEMA, statistics: STATISTICS }, sql: QUERY });
    expect(body.cost).toBe((await api.post('/v1/plans', { catalog, sql: QUERY })).body.cost);
    expect((await api.get(`/v1/plans/${body.id}/trace`)).body.steps).not.toHaveLength(0);
  });

  test('pinned ranges are used as given', async () => {
    const pin = { table: 'books', index: 'by_author', ranges: ['author_id < 5'] };
    const sql = 'SELECT * FROM books WHERE author_id < 5';
    const plan = (rows: unknown) => api.post('/v1/plans', { catalog, sql, rangeRows: [{ ...pin, rows }] });
    expect((await plan(77)).body.explain.traditional[0].rows).toBe(77);
    expect((await plan('not applicable')).status).toBe(200);
  });

  test('SQL that MySQL refuses has its number, state and position', async () => {
    const answer = await api.post('/v1/plans', { catalog, sql: 'SELECT 1,\n  nope FROM books' });
    expectProblem(answer, 422, 'nope', { errno: 1054, sqlState: '42S22', line: 2, column: 3 });
  });

  test('__proto__ is a name like any other', async () => {
    const schema = 'CREATE TABLE __proto__ (__proto__ INT)';
    const id = await api.catalog({ schema, statistics: { tables: { ['__proto__']: { rows: 100 } } } });
    const sql = 'SELECT * FROM __proto__';
    expect((await api.post('/v1/plans', { catalog: id, sql, scale: { ['__proto__']: 3 } })).body.rows).toBe(300);
    const loaded = await api.post(`/v1/catalogs/${id}/datasets`, { tables: { ['__proto__']: [{ ['__proto__']: 7 }] } });
    expect(Object.entries(loaded.body.tables)).toEqual([['__proto__', { rows: 1 }]]);
    expect((await api.post('/v1/executions', { catalog: id, dataset: loaded.body.id, sql })).body.rows).toEqual([[7]]);
  });
});

describe('executions and advice', () => {
  const sql = 'SELECT * FROM books WHERE pages = 230';
  const whatIf = 'CREATE INDEX by_pages ON books (pages)';

  test('an execution can be cut short and analyzed', async () => {
    const answer = await api.post('/v1/executions', { catalog, dataset, sql: QUERY, maxRows: 1, analyze: true });
    const { rows, truncated, analysis } = documented(shapes.Execution, answer);
    expect({ rows, truncated }).toEqual({ rows: [[2, 2, 880]], truncated: true });
    expect(analysis?.text).toContain('actual time=');
  });

  test('findings are given on request', async () => {
    const plan = documented(shapes.Plan, await api.post('/v1/plans', { catalog, sql, findings: true }));
    expect(plan.findings).toContainEqual(expect.objectContaining({ code: 'full-scan', table: 'books' }));
  });

  test('a comparison has a verdict for each query', async () => {
    const request = { queries: [{ sql }, { sql: QUERY }], before: { catalog, whatIf }, after: { catalog } };
    const { queries } = documented(shapes.Comparison, await api.post('/v1/comparisons', request));
    expect(queries.map(({ verdict }) => verdict)).toEqual(['regressed', 'same']);
  });

  test('advice proposes the missing index', async () => {
    const advice = documented(shapes.Advice, await api.post('/v1/advice', { catalog, queries: [{ sql, weight: 2 }] }));
    expect(advice.create[0].columns[0]).toContain('pages');
    expect(advice.costAfter).toBeLessThan(advice.costBefore);
  });
});

describe('bad requests', () => {
  test.each([
    [{ sql: QUERY, whatif: '' }, /Unknown field 'whatif'.*whatIf/],
    [{ sql: QUERY, ['__proto__']: 1 }, "Unknown field '__proto__'"],
    [{ sql: QUERY, catalog: { schema: '', stats: {} } }, "Unknown field 'catalog.stats'"],
    [{ sql: QUERY, catalog: {} }, "The field 'catalog.schema' is required"],
    [{}, "The field 'sql' is required"],
    [{ sql: 1 }, "The field 'sql' is not valid: expected string, received number"],
    [{ sql: QUERY, explain: ['verbose'] }, "'explain[0]'"],
    [{ sql: QUERY, settings: { sql_mode: [] } }, "'settings.sql_mode'"],
    [{ sql: QUERY, settings: null }, "'settings'"],
    [{ sql: QUERY, scale: { books: -1 } }, "'scale.books'"],
    [{ sql: QUERY, parameters: Array(70_000).fill({}) }, 'at most 65535'],
  ])('%# names the field', async (fields, detail) => {
    expectProblem(await api.post('/v1/plans', { catalog, ...fields }), 400, detail);
  });

  test('a body must be a JSON object', async () => {
    expectProblem(await api.upload('/v1/plans', 'application/json', '{"sql":'), 400, 'not valid JSON');
    expectProblem(await api.upload('/v1/plans', 'application/json', ''), 400, 'not valid JSON');
    expectProblem(await api.post('/v1/plans', []), 400, 'JSON object');
    expectProblem(await api.upload('/v1/plans', 'text/plain', '{}'), 415, 'application/json');
    expectProblem(await api.upload(datasets, 'image/png', ''), 415, 'application/sql');
    expectProblem(await api.upload(datasets, 'multipart/form-data; boundary=x', 'y'), 400, 'multipart');
  });

  test('unknown routes and ids are problems too', async () => {
    expectProblem(await api.get('/v1/nothing'), 404, 'no route');
    expectProblem(await api.get('/v1/plans/1'), 404, 'no plan');
    expectProblem(await api.get('/v1/plans/%zz'), 400, 'not a valid url');
    expectProblem(await api.post('/v1/plans', { catalog: 'x'.repeat(5000), sql: QUERY }), 404, 'no catalog');
  });
});
