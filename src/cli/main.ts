#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';

/** Loaded on demand, so that no command pays for another's imports. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['serve', async () => (await import('./serve.js')).serveCommand()],
]);

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('dryplan').description('What MySQL 8 will do with a query, without MySQL').version(version);
const named = COMMANDS.get(process.argv[2]);
for (const load of named ? [named] : COMMANDS.values()) program.addCommand(await load());
await program.parseAsync();
