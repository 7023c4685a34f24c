// Every setting of the service. Each is a flag (`--max-sql-bytes`) and a variable (`DRYPLAN_MAX_SQL_BYTES`).
import { availableParallelism } from 'node:os';

/** The service cannot start as it is configured. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

export interface Setting<Value> {
  /** Absent for a switch. */
  readonly placeholder?: string;
  readonly help: string;
  /** As a user would write it. */
  readonly standard: string;
  readonly expected: string;
  /** Gives undefined for text that is not what is `expected`. */
  read(text: string): Value | undefined;
}

type Kind<Value> = Pick<Setting<Value>, 'placeholder' | 'expected' | 'read'>;

const TEXT: Kind<string> = { placeholder: 'text', expected: 'text', read: (text) => text };

const LIST: Kind<string[]> = {
  placeholder: 'list',
  expected: 'a list',
  read: (text) => text.split(/[\s,]+/).filter(Boolean),
};

const SWITCH: Kind<boolean> = {
  expected: 'true or false',
  read: (text) => (/^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : undefined),
};

const between = (least: number, most: number): Kind<number> => ({
  placeholder: 'n',
  expected: `a whole number from ${least} to ${most}`,
  read: (text) => (/^\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
});

const oneOf = (...choices: string[]): Kind<string> => ({
  placeholder: choices.join('|'),
  expected: `one of ${choices.join(', ')}`,
  read: (text) => choices.find((choice) => choice === text.toLowerCase()),
});

function measured(placeholder: string, expected: string, units: Record<string, number>): Kind<number> {
  const factors = new Map(Object.entries(units).map(([unit, factor]) => [unit.toLowerCase(), factor]));
  const read = (text: string): number | undefined => {
    const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const factor = factors.get(unit);
    return factor && Math.round(+amount * factor);
  };
  return { placeholder, expected, read };
}

const BYTE_UNITS = { GiB: 2 ** 30, MiB: 2 ** 20, KiB: 2 ** 10 };
const SIZE = measured('size', 'a size such as 65536, 512KiB or 2GiB', {
  ...BYTE_UNITS,
  '': 1,
  kB: 1e3,
  MB: 1e6,
  GB: 1e9,
});
/** In milliseconds. */
const DURATION = measured('time', 'a time such as 500ms, 10s, 5m, 12h or 7d', {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
});

export function formatBytes(bytes: number): string {
  const unit = Object.entries(BYTE_UNITS).find(([, factor]) => bytes >= factor && bytes % factor === 0);
  return unit ? `${bytes / unit[1]} ${unit[0]}` : `${bytes} bytes`;
}

const setting = <Value>(kind: Kind<Value>, standard: string, help: string): Setting<Value> => ({
  ...kind,
  standard,
  help,
});

const LOG_LEVELS = oneOf('debug', 'info', 'warn', 'error', 'silent');
const USUAL_WORKERS = String(Math.min(Math.max(availableParallelism(), 4), 16));

export const SETTINGS = {
  host: setting(TEXT, '127.0.0.1', 'the address to listen on'),
  port: setting(between(0, 65_535), '8080', 'the port to listen on; 0 takes a free one'),
  dataDir: setting(TEXT, '.dryplan', 'the folder that holds catalogs, datasets and plans'),
  redisUrl: setting(TEXT, '', 'keep them in this Redis instead, shared between replicas'),

  apiKeys: setting(LIST, '', 'bearer keys, each name:secret or name:secret:rate; the name is its namespace'),
  apiKeysFile: setting(TEXT, '', 'a file with one such key a line'),
  rateLimit: setting(between(0, 1e9), '200', 'requests a second for a key with no rate of its own; 0 is no limit'),
  allowUnauthenticated: setting(SWITCH, 'false', 'listen beyond loopback although there are no keys'),
  allowedHosts: setting(LIST, '', 'host names to answer to besides localhost, when there are no keys'),

  workers: setting(between(1, 256), USUAL_WORKERS, 'the most worker threads'),
  maxQueue: setting(between(0, 1e6), '256', 'the most requests that wait for a worker'),
  inlineTime: setting(DURATION, '5ms', 'how long a small plan may take before it moves to a worker; 0ms is never'),
  planTimeout: setting(DURATION, '10s', 'the time limit for a plan'),
  executionTimeout: setting(DURATION, '30s', 'the time limit for an execution'),
  adviceTimeout: setting(DURATION, '60s', 'the time limit for a comparison or advice'),
  loadTimeout: setting(DURATION, '2m', 'the time limit for reading a schema or a dataset'),
  drainTimeout: setting(DURATION, '30s', 'how long requests may go on after SIGTERM'),
  workerMemory: setting(SIZE, '2GiB', 'the heap of one worker'),
  queryMemory: setting(SIZE, '256MiB', 'what one execution may hold in sorts, hash tables and results'),
  cacheMemory: setting(SIZE, '1GiB', 'the catalogs and datasets kept in memory'),

  maxSqlBytes: setting(SIZE, '1MiB', 'the longest statement or what-if'),
  maxNesting: setting(between(1, 1000), '200', 'the deepest nesting of SQL'),
  maxSchemaBytes: setting(SIZE, '16MiB', 'the longest schema'),
  maxBodyBytes: setting(SIZE, '64MiB', 'the longest JSON request, statistics included'),
  maxDatasetBytes: setting(SIZE, '256MiB', 'the largest dataset, after decompression'),
  maxRows: setting(between(1, 1e7), '100000', 'the most result rows that a request may ask for'),
  maxStoredBytes: setting(SIZE, '4GiB', 'all stored catalogs and datasets together'),
  maxPlanBytes: setting(SIZE, '32MiB', 'all kept plans together; past it the oldest go'),
  planRetention: setting(DURATION, '7d', 'how long a plan and its trace can be fetched by id'),

  logLevel: setting(LOG_LEVELS, 'info', 'what to log; info has a line for each request'),
  logSql: setting(SWITCH, 'false', 'put statements in the log'),
};

export type SettingName = keyof typeof SETTINGS;

export type Config = {
  readonly [Name in SettingName]: (typeof SETTINGS)[Name] extends Setting<infer Value> ? Value : never;
};

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export const flagOf = (name: SettingName): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

export const variableOf = (name: SettingName): string => `DRYPLAN_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

/** A flag wins over its variable, and that over the default. */
export function readConfig(
  flags: Partial<Record<SettingName, string | boolean>> = {},
  environment: Readonly<Record<string, string | undefined>> = {},
): Config {
  const entries = SETTING_NAMES.map((name) => {
    const { standard, expected, read } = SETTINGS[name];
    const text = String(flags[name] ?? '') || environment[variableOf(name)] || standard;
    const value = read(text.trim());
    if (value !== undefined) return [name, value];
    throw new ConfigError(`${flagOf(name)} (${variableOf(name)}) must be ${expected}, not '${text}'`);
  });
  return Object.fromEntries(entries) as Config;
}
