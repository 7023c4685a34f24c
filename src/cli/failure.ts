// Errors as the terminal shows them: the place, the message and a caret.
import { InputError, LimitError, type Position, SqlError } from '../support/errors.js';
import { printable, textWidth } from './output/terminal.js';

export const EXIT_REGRESSION = 1;
export const EXIT_BAD_INPUT = 2;

/** A text that the user gave, and what messages call it. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

class SourceError extends Error {
  constructor(
    readonly source: Source,
    readonly error: SqlError,
    readonly position: Position,
  ) {
    super(error.message);
  }
}

/** The line break before the semicolon ends any comment that a file ends in. */
export const joinSources = (sources: readonly Source[]): string => sources.map(({ text }) => text).join('\n;\n');

/** Runs `work` on the joined sources, and traces an SQL error back to the one that holds it. */
export function withinSources<T>(sources: readonly Source[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqlError) || !error.position) throw error;
    let { line } = error.position;
    for (const source of sources) {
      const lines = source.text.split('\n').length;
      if (line <= lines + 1) throw new SourceError(source, error, { ...error.position, line: Math.min(line, lines) });
      line -= lines + 1;
    }
    throw error;
  }
}

/** The characters shown on either side of the caret. */
const CONTEXT = 60;

function excerpt({ text }: Source, { line, column }: Position): string {
  const whole = (text.split('\n')[line - 1] ?? '').trimEnd();
  const start = Math.max(0, column - 1 - CONTEXT);
  const before = (start > 0 ? '…' : '') + printable(whole.slice(start, column - 1));
  const after =
    printable(whole.slice(column - 1, column - 1 + CONTEXT)) + (whole.length >= column + CONTEXT ? '…' : '');
  return `  ${before}${after}\n  ${' '.repeat(textWidth(before))}^`;
}

/** The library names its options as JSON does. */
const withFlagNames = (message: string): string =>
  message.replace(/option '(\w+)'/g, (_, name: string) => `option --${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`);

export function describeFailure(error: unknown): string {
  if (error instanceof SourceError) {
    const { source, position } = error;
    const heading = `${source.name}:${position.line}:${position.column}: ${describeFailure(error.error)}`;
    return `${printable(heading)}\n${excerpt(source, position)}`;
  }
  if (error instanceof SqlError) return printable(`error ${error.errno} (${error.sqlState}): ${error.message}`);
  if (error instanceof InputError || error instanceof LimitError)
    return printable(`error: ${withFlagNames(error.message)}`);
  if (process.env.DRYPLAN_DEBUG) throw error;
  return `internal error: ${printable(String(error))}\nThis is a bug in dryplan. DRYPLAN_DEBUG=1 shows where it happened.`;
}
