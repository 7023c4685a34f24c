import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commandFolder } from '../../load-tests/support/service.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/shop/', import.meta.url));

/** Runs the built command in the example's folder. */
export function dryplan(
  args: readonly string[],
  options: { input?: string | Buffer; env?: Record<string, string> } = {},
) {
  const main = join(commandFolder(), 'main.js');
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, ...args], {
    cwd: EXAMPLE,
    encoding: 'utf8',
    input: options.input,
    env: { ...options.env },
  });
  return { status, stdout, stderr };
}
