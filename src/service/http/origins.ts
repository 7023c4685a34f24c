// Without keys, being on this machine is the only credential. A web page in the user's browser is on this machine too,
// and is told apart by its Origin, or, if it has pointed a name of its own at 127.0.0.1, by its Host.
import { isIP } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { type Config, ConfigError } from '../config.js';
import { Problem } from '../problems.js';

const isLoopback = (name: string): boolean =>
  name === 'localhost' || name === '::1' || (name.startsWith('127.') && isIP(name) === 4);

const nameOf = (host: string): string =>
  host
    .toLowerCase()
    .replace(/:\d+$/, '')
    .replace(/^\[(.*)\]$/, '$1');

export function refuseStrangers(app: FastifyInstance, config: Config): void {
  if (!isLoopback(config.host.toLowerCase()) && !config.allowUnauthenticated) {
    throw new ConfigError(
      `Listening on ${config.host} would let anyone use the service; set --api-keys, or pass --allow-unauthenticated`,
    );
  }
  const allowed = new Set(config.allowedHosts.map(nameOf));
  const isOurs = (name: string): boolean =>
    isLoopback(name) || allowed.has(name) || (config.allowUnauthenticated && isIP(name) !== 0);
  let lastAccepted: string | undefined;

  app.addHook('onRequest', ({ headers: { host = '', origin } }, _reply, done) => {
    if (host !== lastAccepted && !isOurs(nameOf(host))) {
      return done(new Problem('foreign-origin', `The host '${host}' is not one of --allowed-hosts`));
    }
    lastAccepted = host;
    if (origin === undefined) return done();
    const originHost = /^https?:\/\/(.+)$/.exec(origin)?.[1] ?? '';
    if (originHost === host || allowed.has(nameOf(originHost))) return done();
    done(new Problem('foreign-origin', `Pages from '${origin}' may not use this service`));
  });
}
