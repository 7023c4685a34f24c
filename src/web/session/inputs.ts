import type { Query } from '../api/client.js';
import { Problem } from '../api/problem.js';
import type { WhatIf } from '../what-if/scenario.js';

/** Rows that were dropped on the page, or a dataset that the service already holds. */
export type Data =
  | { readonly kind: 'files'; readonly names: readonly string[]; readonly body: Blob | FormData }
  | { readonly kind: 'stored'; readonly id: string };

/** Everything that the user has put in. The rest of the page is derived from it. */
export interface Inputs {
  readonly sql: string;
  readonly schema: string;
  readonly statistics: string;
  /** The JSON text of `Options`. */
  readonly options: string;
  readonly database?: string;
  readonly data?: Data;
  readonly whatIf: WhatIf;
}

const OPTION_NAMES = ['settings', 'parameters', 'rangeRows', 'replayTrace'] as const;

type Options = Pick<Query, (typeof OPTION_NAMES)[number]>;

const optionsProblem = (message: string): Problem => new Problem(message, { input: 'options' });

/** Checks the names. Their values are for the service to judge. */
export function readOptions(text: string): Options {
  if (text.trim() === '') return {};
  const options = parseJson(text, 'options');
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw optionsProblem('The options must be a JSON object.');
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.some((known) => known === name));
  if (unknown !== undefined) throw optionsProblem(`'${unknown}' is no option. They are ${OPTION_NAMES.join(', ')}.`);
  return options;
}

export function writeOptions(request: Options): string {
  const given = OPTION_NAMES.filter((name) => request[name] !== undefined);
  return given.length > 0
    ? JSON.stringify(Object.fromEntries(given.map((name) => [name, request[name]])), null, 2)
    : '';
}

export function parseJson(text: string, input: 'options' | 'statistics'): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = Problem.from(error);
    const [, line, column] = /line (\d+) column (\d+)/.exec(message) ?? [];
    const position = line ? { line: Number(line), column: Number(column) } : undefined;
    throw new Problem(`This is not valid JSON: ${message}`, { input, position });
  }
}
