// Every way in which a request can fail, as RFC 9457 problem details.
import { InputError, LimitError, SqlError } from '../support/errors.js';
import { type Config, flagOf, formatBytes, type SettingName } from './config.js';

export const PROBLEMS = {
  'invalid-request': { status: 400, title: 'The request is not valid' },
  unauthorized: { status: 401, title: 'An API key is needed' },
  'foreign-origin': { status: 403, title: 'The host or origin is not allowed' },
  'not-found': { status: 404, title: 'Not found' },
  'too-large': { status: 413, title: 'The request is too large' },
  'unsupported-media-type': { status: 415, title: 'The content type is not supported' },
  'sql-error': { status: 422, title: 'MySQL would refuse this SQL' },
  'unsupported-sql': { status: 422, title: 'dryplan does not support this SQL' },
  'invalid-input': { status: 422, title: 'The input cannot be used' },
  'limit-exceeded': { status: 422, title: 'The work went past a limit' },
  'rate-limited': { status: 429, title: 'Too many requests' },
  cancelled: { status: 499, title: 'The client left' },
  internal: { status: 500, title: 'dryplan failed' },
  busy: { status: 503, title: 'The service is busy' },
  unavailable: { status: 503, title: 'The service is unavailable' },
  'storage-full': { status: 507, title: 'The store is full' },
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

export interface ProblemFields {
  readonly errno?: number;
  readonly sqlState?: string;
  readonly line?: number;
  readonly column?: number;
  readonly limit?: LimitError['limit'];
}

/** Plain data, so that a worker can send it. */
export interface ProblemReport {
  readonly code: ProblemCode;
  readonly detail: string;
  readonly fields?: ProblemFields;
}

export class Problem extends Error implements ProblemReport {
  override readonly name = 'Problem';

  constructor(
    readonly code: ProblemCode,
    readonly detail: string,
    readonly fields?: ProblemFields,
  ) {
    super(detail);
  }
}

export const documentOf = ({ code, detail, fields }: ProblemReport) => ({
  type: `urn:dryplan:problem:${code}`,
  ...PROBLEMS[code],
  detail,
  ...fields,
});

type SizeSetting = SettingName & `max${string}Bytes`;

export const sizeLimit = (config: Config, name: SizeSetting): string =>
  `the limit of ${formatBytes(config[name])} (${flagOf(name)})`;

export const tooLarge = (what: string, config: Config, name: SizeSetting): Problem =>
  new Problem('too-large', `${what} is larger than ${sizeLimit(config, name)}`, { limit: 'size' });

export function checkSize(what: string, text: string | undefined, config: Config, name: SizeSetting): void {
  if (text !== undefined && Buffer.byteLength(text) > config[name]) throw tooLarge(what, config, name);
}

export const notFound = (noun: string, id: string): Problem =>
  new Problem('not-found', `There is no ${noun} with the id '${id.slice(0, 80)}'`);

const UNSUPPORTED_ERRNO = 1235;

/** Gives undefined for an error that the request does not explain, which is a fault of ours. */
export function reportOf(error: unknown): ProblemReport | undefined {
  if (error instanceof Problem) return { code: error.code, detail: error.detail, fields: error.fields };
  if (error instanceof InputError) return { code: 'invalid-input', detail: error.message };
  if (error instanceof LimitError) return pastLimit(error.limit, error.message);
  if (error instanceof SqlError) {
    const { errno, sqlState, position, message } = error;
    const code = errno === UNSUPPORTED_ERRNO ? 'unsupported-sql' : 'sql-error';
    return { code, detail: message, fields: { errno, sqlState, ...position } };
  }
  if (!(error instanceof RangeError)) return undefined;
  if (error.message.includes('call stack')) return pastLimit('nesting', 'The input nests too deeply to be processed');
  if (/string length|allocation failed/.test(error.message)) return pastLimit('memory', 'The work outgrew its memory');
  return undefined;
}

const pastLimit = (limit: LimitError['limit'], detail: string): ProblemReport => ({
  code: 'limit-exceeded',
  detail,
  fields: { limit },
});
