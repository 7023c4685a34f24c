import { gunzipSync } from 'node:zlib';
import type { Config } from '../config.js';
import { Problem, tooLarge } from '../problems.js';
import type { BodyName } from '../schemas/requests.js';
import { parseJson, validate } from '../schemas/validate.js';
import type { JobContext } from './context.js';

/** The main thread has to rebuild each value that it is sent. Statistics and traces go as one text. */
const MOST_VALUES = 250_000;

/** Parses and checks a body that would hold up the main thread. */
export async function readBody(
  { name, body, gzipped }: { name: BodyName; body: Uint8Array; gzipped: boolean },
  { config }: JobContext,
): Promise<unknown> {
  // Most workers never need zod, which takes as long to load as the planner.
  const { BODIES } = await import('../schemas/requests.js');
  const request = validate<unknown>(BODIES[name], parseJson(gzipped ? gunzip(body, config) : body));
  if (countValues(request) <= MOST_VALUES) return request;
  throw new Problem('too-large', `The request has more than the limit of ${MOST_VALUES} values`, { limit: 'size' });
}

function gunzip(body: Uint8Array, config: Config): Uint8Array {
  try {
    return gunzipSync(body, { maxOutputLength: Math.max(1, config.maxBodyBytes) });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge('The body, once unpacked,', config, 'maxBodyBytes');
    throw new Problem('invalid-request', 'The body is not valid gzip');
  }
}

const countValues = (value: unknown): number =>
  typeof value === 'object' && value !== null
    ? Object.values(value).reduce<number>((sum, item) => sum + countValues(item), 1)
    : 1;
