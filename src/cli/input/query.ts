// The one statement that `explain` and `run` are about.
import type { Command } from 'commander';
import type { ParameterValue } from '../../resolver/parameters.js';
import { InputError } from '../../support/errors.js';
import type { Source } from '../failure.js';
import { readSource, STANDARD_INPUT } from './files.js';
import type { SharedFlags } from './options.js';

export interface QueryFlags extends SharedFlags {
  readonly file?: string;
  readonly parameter?: readonly ParameterValue[];
}

/** Written as in SQL: a number, NULL, or text, whose quotes are needed only where it looks like one of those. */
function parseParameter(text: string, earlier: readonly ParameterValue[] = []): ParameterValue[] {
  const plain = text.toUpperCase() === 'NULL' ? null : text.replace(/^'(.*)'$/s, '$1');
  const isNumber = Number.isFinite(Number(text)) && String(Number(text)) === text;
  return [...earlier, isNumber ? Number(text) : plain];
}

export const withQueryFlags = (command: Command): Command =>
  command
    .argument('[sql]', 'one statement (default: standard input)')
    .option('-f, --file <file>', 'read the statement from a file')
    .option('-p, --parameter <value>', 'the value for the next ?; repeatable', parseParameter);

export function readQuery(sql: string | undefined, { file, encoding }: QueryFlags): Source {
  if (sql !== undefined && file !== undefined) throw new InputError('Give the statement or --file, not both');
  if (sql === undefined && file === undefined && process.stdin.isTTY)
    throw new InputError('Give a statement: as the argument, with --file, or on standard input');
  if (sql !== undefined && /^\S+\.sql$/i.test(sql)) return readSource(sql, encoding);
  return sql === undefined || sql === STANDARD_INPUT
    ? readSource(file ?? STANDARD_INPUT, encoding)
    : { name: 'query', text: sql };
}
