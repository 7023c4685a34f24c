// A read-only session on MySQL or MariaDB, in which no statement can run long or queue long behind a lock.
import { type Connection, createConnection } from 'mysql2/promise';
import { InputError } from '../support/errors.js';
import type { Target } from './target.js';

export type Field = string | number | Buffer | null;

/** The server refused a statement, or the connection failed. */
class ServerError extends InputError {
  constructor(
    message: string,
    readonly errno?: number,
  ) {
    super(message);
  }

  get isDenial(): boolean {
    return [1044, 1142, 1143, 1227].includes(this.errno ?? 0);
  }

  get isTimeout(): boolean {
    return [1205, 1969, 3024].includes(this.errno ?? 0);
  }
}

export class AccessDenied extends ServerError {}

export interface Server {
  readonly database: string;
  readonly version: string;
  readonly isMariaDb: boolean;
  /** As GRANT wants it written. */
  readonly account: string;
  readonly timeLimitSeconds: number;
  rows(sql: string, values?: readonly string[]): Promise<Field[][]>;
  close(): Promise<void>;
}

const LOCK_WAIT_SECONDS = 5;

/** The server's own errors have a state. Any other means that the connection is gone. */
function translated(error: unknown, doing: string): ServerError {
  const { message, code, errno, sqlState } = error as {
    message: string;
    code?: string;
    errno?: number;
    sqlState?: string;
  };
  if (!sqlState) return new ServerError(`${doing}: ${message || code}`);
  return errno === 1045 || errno === 1698 ? new AccessDenied(message, errno) : new ServerError(message, errno);
}

async function rowsOf(connection: Connection, sql: string, values?: readonly string[]): Promise<Field[][]> {
  try {
    const [rows] = await connection.query({ sql, rowsAsArray: true }, values && [...values]);
    return rows as Field[][];
  } catch (error) {
    throw translated(error, 'The connection was lost');
  }
}

export async function connect(target: Target, timeLimitSeconds: number): Promise<Server> {
  const connection = await createConnection({
    ...target,
    ssl: target.ssl && { ...target.ssl, verifyIdentity: true },
    charset: 'utf8mb4',
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    flags: ['-LOCAL_FILES'],
  }).catch((error) => {
    throw translated(error, `Cannot connect to ${target.socketPath ?? `${target.host}:${target.port ?? 3306}`}`);
  });
  // A failure between statements shows in the next one.
  connection.on('error', () => {});
  const rows: Server['rows'] = (sql, values) => rowsOf(connection, sql, values);
  const close = (): Promise<void> => connection.end().catch(() => connection.destroy());
  try {
    const [[version, user]] = (await rows('SELECT VERSION(), CURRENT_USER()')).map((row) => row.map(String));
    const isMariaDb = version.includes('MariaDB');
    const timeLimit = isMariaDb
      ? `max_statement_time = ${timeLimitSeconds}`
      : `max_execution_time = ${Math.ceil(timeLimitSeconds * 1000)}`;
    await rows('SET SESSION TRANSACTION READ ONLY');
    await rows(
      `SET SESSION sql_mode = '', sql_quote_show_create = 1, time_zone = '+00:00', autocommit = 1,
       lock_wait_timeout = ${LOCK_WAIT_SECONDS}, ${timeLimit}`,
    );
    const account = user.replace(/^(.*)@(.*)$/s, "'$1'@'$2'");
    return { database: target.database, version, isMariaDb, account, timeLimitSeconds, rows, close };
  } catch (error) {
    await close();
    throw error;
  }
}

export interface Step {
  /** What the capture goes without if the step fails. */
  readonly loss: string;
  /** The privilege that it needs, such as `PROCESS ON *.*`. */
  readonly privilege: string;
}

/** Runs a step that the capture can do without. A lost connection still ends it. */
export async function optionally<T>(
  server: Server,
  { loss, privilege }: Step,
  warn: (message: string) => void,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ServerError) || error.errno === undefined) throw error;
    if (error.isDenial) warn(`${loss}. To allow it: GRANT ${privilege} TO ${server.account}`);
    else warn(`${loss}: ${error.message}${error.isTimeout ? '. --time-limit allows longer' : ''}`);
    return undefined;
  }
}
