// Reads request bodies, in ways that leave the main thread free however large they are.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '../config.js';
import type { WorkerPool } from '../jobs/pool.js';
import { Problem, tooLarge } from '../problems.js';
import { BODIES, type BodyName } from '../schemas/requests.js';
import { parseJson } from '../schemas/validate.js';

/** Up to this, a body is parsed on the main thread. */
const SMALL_BODY_BYTES = 64 * 1024;

type BodyLimit = 'maxBodyBytes' | 'maxDatasetBytes';

export class BodyReader {
  /** The bytes that have arrived for large bodies whose requests are not answered yet. */
  private heldBytes = 0;

  constructor(private readonly config: Config) {}

  /** A large body has its buffer to itself, so that it can be moved to a worker. */
  read(request: FastifyRequest, reply: FastifyReply, limit: BodyLimit): Promise<Buffer<ArrayBuffer>> {
    const { config } = this;
    const stream = request.raw;
    const { 'content-length': declared, 'content-encoding': encoding = 'identity' } = request.headers;
    return new Promise((resolve, reject) => {
      const refuse = (problem: Problem) => {
        // The rest is read and dropped, or the client would see a broken connection in place of the answer.
        stream.removeAllListeners('data').resume();
        reject(problem);
      };
      if (!/^(identity|gzip)$/i.test(encoding)) {
        return refuse(new Problem('unsupported-media-type', `The content encoding must be gzip, not '${encoding}'`));
      }
      if (Number(declared) > config[limit]) return refuse(tooLarge('The body', config, limit));

      const expected = declared === undefined ? SMALL_BODY_BYTES : Number(declared);
      let buffer = expected <= SMALL_BODY_BYTES ? Buffer.allocUnsafe(expected) : Buffer.allocUnsafeSlow(expected);
      let length = 0;
      let held = 0;
      stream.on('data', (chunk: Buffer) => {
        const end = length + chunk.length;
        if (end > config[limit]) return refuse(tooLarge('The body', config, limit));
        if (end > SMALL_BODY_BYTES) {
          if (held === 0) reply.raw.once('close', () => (this.heldBytes -= held));
          this.heldBytes += end - held;
          held = end;
          if (this.heldBytes > 2 * Math.max(config.maxDatasetBytes, config.maxBodyBytes)) {
            return refuse(new Problem('busy', 'Too many large requests are under way'));
          }
        }
        if (end > buffer.length) {
          // Pages take memory only once they are written to.
          const larger = Buffer.allocUnsafeSlow(config[limit]);
          buffer.copy(larger, 0, 0, length);
          buffer = larger;
        }
        length += chunk.copy(buffer, length);
      });
      stream.on('end', () => resolve(buffer.subarray(0, length)));
      stream.on('error', () => reject(new Problem('cancelled', 'The body was cut short')));
    });
  }
}

/** The memory to move along with a body. Small buffers share theirs with others, and are copied. */
export const movable = (body: Buffer<ArrayBuffer>): ArrayBuffer | undefined =>
  body.length > SMALL_BODY_BYTES ? body.buffer : undefined;

export const mediaTypeOf = ({ headers }: FastifyRequest): string =>
  (headers['content-type'] ?? '').split(';', 1)[0].trim().toLowerCase();

const NAMES = new Map<unknown, BodyName>(Object.entries(BODIES).map(([name, schema]) => [schema, name as BodyName]));

/** Leaves every body unread, for `BodyReader`. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _stream, done) => done(null, undefined));
}

/** Parses the body of each route that has one of the JSON request schemas. */
export function parseJsonBodies(app: FastifyInstance, reader: BodyReader, pool: WorkerPool): void {
  app.addHook('onRoute', (route) => {
    const name = NAMES.get(route.schema?.body);
    if (!name) return;
    route.preValidation = async (request, reply) => {
      if (mediaTypeOf(request) !== 'application/json') {
        throw new Problem('unsupported-media-type', "Send JSON, with the header 'Content-Type: application/json'");
      }
      const body = await reader.read(request, reply, 'maxBodyBytes');
      const gzipped = request.headers['content-encoding']?.toLowerCase() === 'gzip';
      request.body =
        gzipped || body.length > SMALL_BODY_BYTES
          ? await pool.run('readBody', { name, body, gzipped }, reply.raw, movable(body))
          : parseJson(body);
    };
  });
}
