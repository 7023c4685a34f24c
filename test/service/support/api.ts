import { afterAll, expect } from 'vitest';
import { cleanUp, type RunningService, startService } from '../../../load-tests/support/service.js';
import { ProblemDocument } from '../../../src/service/schemas/responses.js';

afterAll(cleanUp);

export const SCHEMA = `
  CREATE TABLE authors (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL, born DATE, KEY by_name (name(8)));
  CREATE TABLE books (id INT PRIMARY KEY, author_id INT NOT NULL, pages INT, KEY by_author (author_id));`;

export const STATISTICS = {
  version: 1,
  tables: {
    authors: { rows: 1000, pages: 6 },
    books: { rows: 50_000, pages: 160, indexes: { by_author: { distinct: [1000, 50_000] } } },
  },
};

export const DUMP = `
  INSERT INTO authors VALUES (1, 'Brontë', '1816-04-21'), (2, 'Eliot', NULL);
  INSERT INTO books VALUES (1, 1, 500), (2, 2, 880), (3, 2, 230);`;

export const QUERY = 'SELECT * FROM books WHERE author_id = 2';

/** On `DUMP` it would run for hours, holding nothing. */
export const ENDLESS = `SELECT /*+ NO_BNL() */ SUM(RAND()) FROM ${Array.from({ length: 30 }, (_, at) => `books b${at}`).join(', ')}`;

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: ReturnType<typeof JSON.parse>;
}

export class Api {
  constructor(
    readonly service: RunningService,
    private readonly headers: Record<string, string> = {},
  ) {}

  static async start(...flags: string[]): Promise<Api> {
    return new Api(await startService(flags));
  }

  withKey(secret: string): Api {
    return new Api(this.service, { authorization: `Bearer ${secret}` });
  }

  async send(path: string, init: RequestInit): Promise<Answer> {
    const response = await fetch(this.service.url + path, { ...init, headers: { ...this.headers, ...init.headers } });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  get(path: string, headers?: Record<string, string>): Promise<Answer> {
    return this.send(path, { headers });
  }

  delete(path: string): Promise<Answer> {
    return this.send(path, { method: 'DELETE' });
  }

  post(path: string, body: unknown, signal?: AbortSignal): Promise<Answer> {
    const headers = { 'content-type': 'application/json' };
    return this.send(path, { method: 'POST', headers, body: JSON.stringify(body), signal });
  }

  upload(path: string, type: string, body: string | Uint8Array): Promise<Answer> {
    return this.send(path, { method: 'POST', headers: { 'content-type': type }, body });
  }

  async catalog(source: object = { schema: SCHEMA, statistics: STATISTICS }): Promise<string> {
    return created(await this.post('/v1/catalogs', source));
  }

  /** A catalog with `DUMP` loaded. */
  async library(): Promise<{ catalog: string; dataset: string }> {
    const catalog = await this.catalog();
    return {
      catalog,
      dataset: created(await this.upload(`/v1/catalogs/${catalog}/datasets`, 'application/sql', DUMP)),
    };
  }
}

export function created({ status, body }: Answer): string {
  expect(status, body.detail).toBe(201);
  return body.id;
}

export function expectProblem(answer: Answer, status: number, detail: string | RegExp, fields: object = {}): void {
  expect(answer.body).toMatchObject({ status, ...fields });
  expect(answer.status).toBe(status);
  expect(answer.headers.get('content-type')).toBe('application/problem+json');
  expect(ProblemDocument.parse(answer.body).detail).toMatch(detail);
}
