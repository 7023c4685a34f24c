// Reading and writing files, with messages in place of system errors.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText } from '../../dataset/decode.js';
import { InputError } from '../../support/errors.js';
import { Warnings } from '../../support/warnings.js';
import type { Source } from '../failure.js';
import { printWarnings } from '../output/terminal.js';

export const STANDARD_INPUT = '-';

const REASONS = new Map([
  ['ENOENT', 'there is no such file'],
  ['EACCES', 'permission is denied'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'part of the path is not a folder'],
]);

function attempt<T>(action: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot ${action} ${path}: ${REASONS.get(code) ?? message}`);
  }
}

export const readBytes = (path: string): Buffer =>
  attempt('read', path, () => readFileSync(path === STANDARD_INPUT ? 0 : path));

export function readSource(path: string, encoding?: string): Source {
  const name = path === STANDARD_INPUT ? 'standard input' : path;
  const warnings = new Warnings();
  const text = decodeText(readBytes(path), { name, encoding, warnings });
  printWarnings(warnings.list());
  return { name, text: text.includes('\n') ? text : text.replaceAll('\r', '\n') };
}

export function writeText(path: string, text: string): void {
  attempt('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
}

/** A folder stands for its files whose names match, in order of name, with numbers by their value. */
export function expandFolders(paths: readonly string[], names: RegExp): string[] {
  return paths.flatMap((path) => {
    if (path === STANDARD_INPUT || !attempt('read', path, () => statSync(path)).isDirectory()) return path;
    const files = attempt('read', path, () => readdirSync(path)).filter((name) => names.test(name));
    if (files.length === 0) throw new InputError(`The folder ${path} holds no file of the kind expected`);
    return files.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => join(path, name));
  });
}

/** A migration's `.down.sql` would undo it. */
const SCRIPT_NAMES = /(?<![._-]down)\.sql(\.gz)?$/i;

export const readScripts = (paths: readonly string[], encoding?: string): Source[] =>
  expandFolders(paths, SCRIPT_NAMES).map((path) => readSource(path, encoding));
