import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { createConnection, type Connection, type ConnectionOptions } from 'mysql2/promise';
import { eventually, findProgram, stopChild } from './process.js';

/** A private MariaDB: a temporary data directory, a socket, no networking, `root` without password. */
export interface MariaDb {
  readonly socketPath: string;
  /** Runs a script (DELIMITER included) through the `mariadb` client, creating `database` if named. */
  load(script: string | Uint8Array, database?: string): Promise<void>;
  connect(options?: ConnectionOptions): Promise<Connection>;
  /** Ends the server and removes its files. */
  stop(): Promise<void>;
}

const server = findProgram('mariadbd');
const installer = findProgram('mariadb-install-db');
const client = findProgram('mariadb');

export const hasMariaDb = Boolean(server && installer && client);
export const MARIADB_MISSING = 'MariaDB is not installed (Debian: apt-get install mariadb-server)';

/** `serverFlags` are added to the command line of mariadbd. */
export async function startMariaDb(serverFlags: readonly string[] = []): Promise<MariaDb> {
  if (!server || !installer || !client) throw new Error(MARIADB_MISSING);
  const folder = await mkdtemp(join(tmpdir(), 'dryplan-mariadb-'));
  const socketPath = join(folder, 'socket');
  const common = [
    '--no-defaults',
    `--datadir=${join(folder, 'data')}`,
    `--tmpdir=${folder}`,
    `--user=${userInfo().username}`,
  ];
  await promisify(execFile)(installer, [...common, '--auth-root-authentication-method=normal', '--skip-test-db']);
  const child = spawn(
    server,
    [
      ...common,
      `--socket=${socketPath}`,
      `--pid-file=${join(folder, 'pid')}`,
      '--skip-networking',
      '--character-set-server=utf8mb4',
      '--default-time-zone=+00:00',
      '--innodb-buffer-pool-size=256M',
      '--max-allowed-packet=256M',
      ...serverFlags,
    ],
    { stdio: 'ignore' },
  );
  const killOnExit = () => child.kill('SIGKILL');
  process.once('exit', killOnExit);

  const mariadb: MariaDb = {
    socketPath,
    connect: (options) => createConnection({ socketPath, user: 'root', ...options }),
    load: (script, database) => runScript(client, socketPath, script, database),
    async stop() {
      process.off('exit', killOnExit);
      await stopChild(child, 'SIGKILL');
      await rm(folder, { recursive: true, force: true });
    },
  };
  try {
    await eventually(async () => (await mariadb.connect()).end());
  } catch (error) {
    await mariadb.stop();
    throw error;
  }
  return mariadb;
}

/** MariaDB before 11.4 lacks MySQL 8's collations, so the nearest of its own stand in. */
export function withMariaDbCollations(schema: string): string {
  return schema
    .replaceAll(/utf8mb4_0900_(?:bin|as_cs)/g, 'utf8mb4_bin')
    .replaceAll(/utf8mb4_0900_\w+/g, 'utf8mb4_general_ci');
}

async function runScript(
  program: string,
  socketPath: string,
  script: string | Uint8Array,
  database: string | undefined,
): Promise<void> {
  const child = spawn(
    program,
    [
      '--no-defaults',
      `--socket=${socketPath}`,
      '--user=root',
      '--default-character-set=utf8mb4',
      '--max-allowed-packet=256M',
    ],
    { stdio: ['pipe', 'ignore', 'pipe'] },
  );
  // A failing statement ends the client early; its own message says more than the broken pipe.
  child.stdin.on('error', () => {});
  if (database) {
    child.stdin.write(`CREATE DATABASE IF NOT EXISTS \`${database}\`;\nUSE \`${database}\`;\n`);
  }
  child.stdin.end(script);
  const [message, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  if (code !== 0) throw new Error(`MariaDB refused the script: ${message.slice(-600)}`);
}
