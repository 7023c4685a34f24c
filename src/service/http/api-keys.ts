import { createHash, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { FastifyInstance } from 'fastify';
import { type Config, ConfigError } from '../config.js';
import { Problem } from '../problems.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Whose catalogs, datasets and plans the request sees. */
    namespace: string;
  }
}

/** No key can have this name. */
const KEYLESS_NAMESPACE = '*';
const KEY = /^([\w.-]{1,64}):([^:\s]{16,})(?::(\d+))?$/;

const digestOf = (secret: string): Buffer => createHash('sha256').update(secret).digest();

class ApiKey {
  /** A token bucket that holds one second's worth of requests. */
  private tokens: number;
  private filledAt = performance.now();

  constructor(
    readonly name: string,
    readonly digest: Buffer,
    readonly rate: number,
  ) {
    this.tokens = rate;
  }

  admit(): boolean {
    if (this.rate === 0) return true;
    const now = performance.now();
    this.tokens = Math.min(this.rate, this.tokens + ((now - this.filledAt) / 1000) * this.rate);
    this.filledAt = now;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }
}

function keysInFile(path: string): string[] {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new ConfigError(`The keys cannot be read: ${(error as Error).message}`);
  }
  const keys = text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  if (keys.length === 0) throw new ConfigError(`${path} holds no keys`);
  return keys;
}

export function readApiKeys({ apiKeys, apiKeysFile, rateLimit }: Config): ApiKey[] {
  const secrets = new Set<string>();
  return [...apiKeys, ...(apiKeysFile ? keysInFile(apiKeysFile) : [])].map((text, at) => {
    const [, name, secret, rate = rateLimit] = KEY.exec(text) ?? [];
    if (!secret) {
      throw new ConfigError(
        `API key ${at + 1} must be name:secret or name:secret:rate, with a secret of 16 characters or more`,
      );
    }
    if (secrets.has(secret)) throw new ConfigError(`API key ${at + 1} has the secret of an earlier one`);
    secrets.add(secret);
    return new ApiKey(name, digestOf(secret), Number(rate));
  });
}

/** Compares with every key, so that the time taken says nothing about any of them. */
function keyFor(authorization: string | undefined, keys: readonly ApiKey[]): ApiKey | undefined {
  const digest = digestOf(/^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1] ?? '');
  return keys.filter((key) => timingSafeEqual(key.digest, digest))[0];
}

/** Gives each request of `api` its namespace. If there are keys, it needs one, and counts against its rate. */
export function requireApiKey(api: FastifyInstance, keys: readonly ApiKey[]): void {
  api.decorateRequest('namespace', KEYLESS_NAMESPACE);
  if (keys.length === 0) return;
  api.addHook('onRequest', (request, _reply, done) => {
    const key = keyFor(request.headers.authorization, keys);
    if (!key) return done(new Problem('unauthorized', "Send a valid key in the header 'Authorization: Bearer KEY'"));
    request.namespace = key.name;
    if (key.admit()) return done();
    done(new Problem('rate-limited', `This key has the limit of ${key.rate} requests a second`));
  });
}
