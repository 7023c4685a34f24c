import { symlinkSync, writeFileSync, copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import openapiTypes, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../load-tests/support/service.js';
import { Api, DUMP, QUERY, SCHEMA } from './support/api.js';
import { openApp } from './support/app.js';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

test('openapi/openapi.json is current; `npm run openapi` rewrites it', async () => {
  const served = (await (await openApp()).inject('/openapi.json')).json();
  await expect(`${JSON.stringify(served, null, 2)}\n`).toMatchFileSnapshot('../../openapi/openapi.json');
});

test('a client generated from the document compiles, and drives the service', async () => {
  const api = await Api.start();
  const folder = temporaryFolder();
  const program = join(folder, 'client.mts');
  writeFileSync(
    join(folder, 'dryplan-api.d.mts'),
    astToString(await openapiTypes((await api.get('/openapi.json')).body)),
  );
  copyFileSync(pathOf('support/client.mts'), program);
  symlinkSync(pathOf('../../node_modules'), join(folder, 'node_modules'));

  const compiled = ts.createProgram([program], {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
  });
  const faults = ts
    .getPreEmitDiagnostics(compiled)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(faults).toEqual([]);
  compiled.emit();

  const { tour } = await import(join(folder, 'client.mjs'));
  expect(await tour(api.service.url, SCHEMA, DUMP, QUERY)).toEqual({
    key: 'by_author',
    traced: true,
    rows: [
      [2, 2, 880],
      [3, 2, 230],
    ],
    errno: 1064,
    deleted: 204,
  });
});
