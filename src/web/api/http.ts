import { Problem } from './problem.js';

export interface Call {
  readonly key: string;
  readonly signal: AbortSignal;
}

interface ProblemDocument {
  readonly title?: string;
  readonly detail?: string;
  readonly errno?: number;
  readonly line?: number;
  readonly column?: number;
}

/** A POST if there is a body. Paths are relative, so that a proxy may serve the page under a prefix. */
export async function send<Answer>({ key, signal }: Call, path: string, body?: Blob | FormData): Promise<Answer> {
  const headers = new Headers(key ? { authorization: `Bearer ${key}` } : {});
  const response = await fetch(`v1/${path}`, { method: body ? 'POST' : 'GET', headers, body, signal }).catch(() => {
    throw new Problem('The dryplan service cannot be reached.');
  });
  if (response.ok) return response.json();

  const { title, detail, errno, line, column }: ProblemDocument = await response.json().catch(() => ({}));
  const { status } = response;
  const position = line && column ? { line, column } : undefined;
  throw new Problem(detail ?? title ?? `The service answered with status ${status}.`, { status, errno, position });
}

export const json = (value: unknown): Blob => new Blob([JSON.stringify(value)], { type: 'application/json' });
