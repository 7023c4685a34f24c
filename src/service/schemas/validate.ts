import type { z } from 'zod';
import { didYouMean } from '../../support/suggest.js';
import { Problem } from '../problems.js';

type Issue = z.core.$ZodIssue;

const MOST_FAULTS = 5;
const LONGEST_NAME = 80;

export function parseJson(bytes: Uint8Array): unknown {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  try {
    return JSON.parse(text.startsWith('\uFEFF') ? text.slice(1) : text);
  } catch (error) {
    throw new Problem('invalid-request', `The body is not valid JSON: ${(error as SyntaxError).message}`);
  }
}

/** Gives the checked value, or throws a problem that names each field at fault. */
export function validate<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const known = 'shape' in schema ? Object.keys(schema.shape as object) : [];
  const faults = result.error.issues.slice(0, MOST_FAULTS).flatMap((issue) => describe(issue, [], known));
  throw new Problem('invalid-request', faults.slice(0, MOST_FAULTS).join('; '));
}

function describe(issue: Issue, within: readonly PropertyKey[], topFields: readonly string[]): string[] {
  const path = [...within, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const hint = (key: string) => (path.length === 0 ? didYouMean(key.slice(0, LONGEST_NAME), topFields) : '');
    return issue.keys.slice(0, MOST_FAULTS).map((key) => `Unknown field '${nameOf([...path, key])}'${hint(key)}`);
  }
  if (path.length === 0) return ['The body must be a JSON object'];
  if (issue.input === undefined && issue.code !== 'custom') return [`The field '${nameOf(path)}' is required`];
  if (issue.code === 'invalid_union') {
    // The choice that got furthest is the one that the caller meant.
    const meant = issue.errors.find(([first]) => first.path.length > 0 || first.code === 'unrecognized_keys');
    if (meant) return meant.slice(0, MOST_FAULTS).flatMap((inner) => describe(inner, path, topFields));
  }
  return [`The field '${nameOf(path)}' is not valid: ${issue.message.replace(/^Invalid \w+: /, '')}`];
}

const nameOf = (path: readonly PropertyKey[]): string =>
  path
    .map((key, at) => (typeof key === 'number' ? `[${key}]` : (at ? '.' : '') + String(key).slice(0, LONGEST_NAME)))
    .join('');
