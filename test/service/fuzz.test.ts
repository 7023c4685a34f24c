// Whatever is sent, the answer is a result or a problem of the request's own: no 500, and no hang.
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { catalogSourceOf, SHOP, statementsOf } from '../../load-tests/support/corpus.js';
import { type Answer, Api, DUMP, QUERY, SCHEMA, STATISTICS } from './support/api.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
const settings = { numRuns, seed: Number(process.env.FUZZ_SEED ?? 1), endOnFailure: true };
const timeout = 120_000 + numRuns * 100;

let api: Api;
let library: { catalog: string; dataset: string };

beforeAll(async () => {
  api = await Api.start();
  library = await api.library();
});

function expectNoFailure({ status, body }: Answer): void {
  expect(status, body.detail).toBeLessThan(500);
  expect(body.limit).not.toBe('time');
}

const piecesOf = (text: string): string[] => text.match(/\w+|\s+|[^]/g) ?? [];

/** One of the texts, with a few of its words dropped, or replaced by others from the texts. */
function mutated(texts: readonly string[]): fc.Arbitrary<string> {
  const words = [
    ...new Set(texts.flatMap(piecesOf)),
    '__proto__',
    '1e400',
    '18446744073709551616',
    '\0',
    '\ud800',
    '😀',
  ];
  const edit = fc.record({ at: fc.nat(), drop: fc.nat(2), word: fc.oneof(fc.constant(''), fc.constantFrom(...words)) });
  return fc.tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) => {
    const pieces = piecesOf(text);
    for (const { at, drop, word } of edits) pieces.splice(at % pieces.length, drop, word);
    return pieces.join('');
  });
}

const check = <Input>(inputs: fc.Arbitrary<Input>, send: (input: Input) => Promise<Answer>): Promise<void> =>
  fc.assert(
    fc.asyncProperty(inputs, async (input) => expectNoFailure(await send(input))),
    settings,
  );

test('statements', { timeout }, async () => {
  const catalog = await api.catalog(catalogSourceOf(SHOP));
  const explain = ['traditional', 'json', 'tree'];
  await check(mutated(statementsOf(SHOP)), (sql) => api.post('/v1/plans', { catalog, sql, explain, trace: true }));
});

test('schemas and statistics', { timeout }, async () => {
  const catalogs = fc.oneof(
    mutated([SCHEMA, catalogSourceOf(SHOP).schema]).map((schema) => ({ schema })),
    mutated([JSON.stringify(STATISTICS)]).map((statistics) => ({ schema: SCHEMA, statistics })),
  );
  await check(catalogs, (catalog) => api.post('/v1/plans', { catalog, sql: QUERY }));
});

test.for([
  ['application/sql', DUMP],
  ['application/json', '{"tables":{"authors":[{"id":1,"name":"A","born":null}],"books":[]}}'],
  ['text/csv', 'id;name;born\r\n1;"A; ""B""";21.04.1816\r\n2;C;\\N\r\n'],
  [
    'multipart/form-data; boundary=b',
    '--b\r\nContent-Disposition: form-data; name="file"; filename="books.csv"\r\n\r\nid,author_id\n1,2\r\n--b--\r\n',
  ],
])('datasets as %s', { timeout }, async ([type, text]) => {
  await check(mutated([text]), (body) =>
    api.upload(`/v1/catalogs/${library.catalog}/datasets?table=authors`, type, body),
  );
});

test('request fields', { timeout }, async () => {
  const queries = [{ sql: QUERY }];
  const bodies = {
    plans: { ...library, sql: QUERY },
    executions: { ...library, sql: QUERY },
    advice: { ...library, queries },
    comparisons: { queries, before: library, after: library },
  };
  const fields =
    'catalog dataset sql parameters settings whatIf scale cached rangeRows replayTrace explain maxRows queries before maxIndexes tolerance';
  const inputs = fc.tuple(
    fc.constantFrom(...Object.entries(bodies)),
    fc.constantFrom(...fields.split(' ')),
    fc.jsonValue({ maxDepth: 3 }),
  );
  await check(inputs, ([[route, body], field, value]) => api.post(`/v1/${route}`, { ...body, [field]: value }));
});
