import { InputError } from '../support/errors.js';

/** Where to connect, and as whom. */
export interface Target {
  readonly host: string;
  readonly port?: number;
  readonly socketPath?: string;
  readonly user: string;
  readonly password?: string;
  readonly database: string;
  readonly ssl?: { readonly ca?: Buffer };
}

const FORM = 'mysql://user@host:port/database, or mysql://user@localhost/database?socket=/path';

function partsOf(text: string): Target | undefined {
  const url = new URL(text);
  if (!['mysql:', 'mariadb:'].includes(url.protocol)) return undefined;
  const unknown = [...url.searchParams.keys()].find((name) => name !== 'socket');
  if (unknown !== undefined)
    throw new InputError("The URL takes no parameter but 'socket'. For TLS, use --ssl or --ssl-ca");
  return {
    host: url.hostname.replace(/^\[(.*)]$/, '$1'),
    port: url.port ? Number(url.port) : undefined,
    socketPath: url.searchParams.get('socket') ?? undefined,
    user: decodeURIComponent(url.username),
    password: url.password ? decodeURIComponent(url.password) : undefined,
    database: decodeURIComponent(url.pathname.slice(1)),
  };
}

/** Messages never repeat the URL, which may hold a password. */
export function parseTarget(text: string): Target {
  let target: Target | undefined;
  try {
    target = partsOf(text);
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  if (!target?.host || !target.user || !target.database) throw new InputError(`Write the server's address as ${FORM}`);
  return target;
}
