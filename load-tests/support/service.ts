import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, openSync, closeSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { eventually, hasExited, stopChild } from './process.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), 'dryplan-'));
const running = new Set<ChildProcess>();
let bundle: string | undefined;

/** Ends every service that is still running, and removes all temporary folders. */
export function cleanUp(): void {
  for (const child of running) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}
process.once('exit', cleanUp);

export const temporaryFolder = (): string => mkdtempSync(join(scratch, 'folder-'));

/** The folder of main.js and worker.js, bundled from the present source, in a copy of the package's layout. */
export function commandFolder(): string {
  if (bundle) return bundle;
  const root = temporaryFolder();
  mkdirSync(join(root, 'dist'));
  for (const part of ['package.json', 'node_modules', 'dist/web']) symlinkSync(join(ROOT, part), join(root, part));
  bundle = join(root, 'dist/cli');
  execFileSync('npm', ['run', '--silent', 'build:command', '--', `--outdir=${bundle}`], { cwd: ROOT });
  return bundle;
}

/** `dryplan serve` in a process of its own, on a free port of the loopback address. */
export interface RunningService {
  readonly url: string;
  readonly child: ChildProcess;
  /** All that it has printed. */
  output(): string;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** It has a new data directory, unless `flags` name one. */
export async function startService(
  flags: readonly string[] = [],
  environment: Readonly<Record<string, string>> = {},
): Promise<RunningService> {
  const folder = temporaryFolder();
  const logFile = join(folder, 'log');
  const log = openSync(logFile, 'w');
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('DRYPLAN_'));
  const child = spawn(
    process.execPath,
    [join(commandFolder(), 'main.js'), 'serve', '--port', '0', '--data-dir', join(folder, 'data'), ...flags],
    { stdio: ['ignore', log, log], env: { ...Object.fromEntries(inherited), ...environment } },
  );
  closeSync(log);
  running.add(child);
  child.once('exit', () => running.delete(child));

  const output = (): string => readFileSync(logFile, 'utf8');
  const port = await eventually(() => {
    const found = /listening on http:[^"]*:(\d+)/.exec(output())?.[1];
    if (!found && !hasExited(child)) throw new Error('The service is not listening');
    return found;
  });
  if (!port) throw new Error(`The service ended with code ${child.exitCode}: ${output()}`);
  return { url: `http://127.0.0.1:${port}`, child, output, stop: (signal = 'SIGTERM') => stopChild(child, signal) };
}
