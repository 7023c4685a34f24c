#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { describeFailure, EXIT_BAD_INPUT } from './failure.js';

/** Loaded on demand, so that no command pays for another's imports. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['explain', async () => (await import('./commands/explain.js')).explainCommand()],
  ['run', async () => (await import('./commands/run.js')).runCommand()],
  ['compare', async () => (await import('./commands/compare.js')).compareCommand()],
  ['advise', async () => (await import('./commands/advise.js')).adviseCommand()],
  ['capture', async () => (await import('./commands/capture.js')).captureCommand()],
  ['serve', async () => (await import('./serve.js')).serveCommand()],
]);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('dryplan')
  .description('What MySQL 8 will do with a query, without MySQL')
  .version(version)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_BAD_INPUT));
const named = COMMANDS.get(process.argv[2]);
for (const load of named ? [named] : COMMANDS.values())
  program.addCommand((await load()).copyInheritedSettings(program));

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(`${describeFailure(error)}\n`);
  process.exitCode = EXIT_BAD_INPUT;
}
