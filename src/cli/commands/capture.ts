import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { counted } from '../../advisor/wording.js';
import { capture } from '../../capture/capture.js';
import { AccessDenied, connect, type Server } from '../../capture/server.js';
import { parseTarget, type Target } from '../../capture/target.js';
import { InputError } from '../../support/errors.js';
import { SCHEMA_FILE, STATISTICS_FILE } from '../input/environment.js';
import { readBytes, writeText } from '../input/files.js';
import { parseAmount, parseCount, repeated } from '../input/options.js';
import { promptForPassword } from '../input/password.js';
import { printNote } from '../output/terminal.js';

interface CaptureFlags {
  readonly out: string;
  readonly force?: boolean;
  readonly table?: readonly string[];
  readonly values: boolean;
  readonly sampleRows: number;
  readonly timeLimit: number;
  readonly socket?: string;
  readonly ssl?: boolean;
  readonly sslCa?: string;
}

async function logIn(target: Target, timeLimit: number): Promise<Server> {
  try {
    return await connect(target, timeLimit);
  } catch (error) {
    if (!(error instanceof AccessDenied) || target.password !== undefined) throw error;
    if (!process.stdin.isTTY) throw new InputError(`${error.message}. Put the password in DRYPLAN_MYSQL_PASSWORD`);
    return connect({ ...target, password: await promptForPassword() }, timeLimit);
  }
}

async function captureDatabase(url: string, flags: CaptureFlags): Promise<void> {
  const parsed = parseTarget(url);
  const [schemaPath, statisticsPath] = [SCHEMA_FILE, STATISTICS_FILE].map((name) => join(flags.out, name));
  const taken = [schemaPath, statisticsPath].find((path) => existsSync(path));
  if (taken && !flags.force)
    throw new InputError(`${taken} exists. Choose another folder with --out, or replace it with --force`);
  const target: Target = {
    ...parsed,
    socketPath: flags.socket ?? parsed.socketPath,
    password: parsed.password ?? process.env.DRYPLAN_MYSQL_PASSWORD ?? process.env.MYSQL_PWD,
    ssl: flags.sslCa ? { ca: readBytes(flags.sslCa) } : flags.ssl ? {} : undefined,
  };

  const server = await logIn(target, flags.timeLimit);
  try {
    const { schema, statistics } = await capture(server, {
      tables: flags.table,
      values: flags.values,
      sampleRows: flags.sampleRows,
      progress: printNote,
      warn: (message) => printNote(`warning: ${message}`),
    });
    writeText(schemaPath, schema);
    writeText(statisticsPath, `${JSON.stringify(statistics)}\n`);
    printNote(
      `Wrote ${schemaPath} and ${statisticsPath}, for ${counted(Object.keys(statistics.tables).length, 'table')}.`,
    );
    if (flags.values) printNote('The statistics hold values from your rows. --no-values leaves those out.');
  } finally {
    await server.close();
  }
}

export const captureCommand = (): Command =>
  new Command('capture')
    .description('write schema.sql and statistics.json from a live MySQL 8 or MariaDB; only reads')
    .argument('<url>', 'mysql://user@host:port/database; the password comes from DRYPLAN_MYSQL_PASSWORD or a prompt')
    .option('-o, --out <folder>', 'where to write', '.')
    .option('--force', 'replace the files if they exist')
    .option('-t, --table <name>', 'only this table or view; repeatable', repeated)
    .option('--no-values', 'leave out samples and histograms, which hold real data')
    .option('--sample-rows <count>', 'the rows to fetch from each table; 0 reads none', parseCount, 50_000)
    .option(
      '--time-limit <seconds>',
      'the longest that one statement, or sampling one table, may take',
      parseAmount,
      30,
    )
    .option('--socket <path>', 'connect through a Unix socket')
    .option('--ssl', "use TLS, and check the server's certificate")
    .option('--ssl-ca <file>', 'the same, trusting this certificate authority')
    .action(captureDatabase);
