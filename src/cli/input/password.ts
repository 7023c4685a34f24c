import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';

const EXIT_INTERRUPTED = 130;

/** Asks on the terminal, without echo. */
export async function promptForPassword(): Promise<string> {
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silent, terminal: true });
  terminal.once('SIGINT', () => process.exit(EXIT_INTERRUPTED));
  process.stderr.write('Password: ');
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
