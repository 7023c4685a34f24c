/**
 * Runs data-driven test files. A case is a directive, its input, `----` and the expected text up to a blank line:
 *
 *     # A comment.
 *     explain format=tree switches="mrr=off,skip_scan=off"
 *     SELECT 1
 *     ----
 *     -> Rows fetched before execution
 *
 * A blank line within the expected text is written as a lone `.`. `UPDATE_GOLDEN=1` rewrites the expected text.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, LimitError, SqlError } from '../../src/support/errors.js';

export interface GoldenCase {
  readonly directive: string;
  /** An argument without `=` has the empty string as its value. */
  readonly args: ReadonlyMap<string, string>;
  readonly input: string;
}

/** Gives a case's actual text. The product's own errors are caught and printed as `error …`. */
export type GoldenHandler = (testCase: GoldenCase) => string;

interface Block extends GoldenCase {
  readonly line: number;
  /** The lines from the end of the previous case to `----`, kept as they are when the file is rewritten. */
  readonly head: readonly string[];
  expected: string;
}

const SEPARATOR = '----';
const UPDATING = process.env.UPDATE_GOLDEN === '1';

/**
 * Declares a test for each case in each `.txt` file of `folder`, such as `new URL('golden/', import.meta.url)`.
 * `createHandler` is called once a file and its cases run in order, so a handler may keep state such as a schema.
 */
export function runGoldenFolder(folder: URL, createHandler: () => GoldenHandler): void {
  for (const name of readdirSync(folder).filter((entry) => entry.endsWith('.txt'))) {
    describe(name, () => runGoldenFile(new URL(name, folder), createHandler()));
  }
}

/** Declares a test for each case in one file. */
export function runGoldenFile(file: URL, handler: GoldenHandler): void {
  const blocks = readBlocks(readFileSync(file, 'utf8').split('\n'));
  for (const block of blocks) {
    test(`line ${block.line}: ${block.directive} ${block.input.split('\n')[0].slice(0, 80)}`, () => {
      const actual = outputOf(handler, block);
      if (UPDATING) block.expected = actual;
      expect(actual).toBe(block.expected);
    });
  }
  if (UPDATING) afterAll(() => writeFileSync(file, blocks.map(printBlock).join('')));
}

const printBlock = ({ head, expected }: Block): string => `${head.join('\n')}\n${expected && `${expected}\n`}`;

function outputOf(handler: GoldenHandler, testCase: GoldenCase): string {
  try {
    return handler(testCase)
      .trimEnd()
      .replace(/^[ \t]*\n/gm, '.\n');
  } catch (error) {
    if (error instanceof SqlError) {
      const place = error.position ? ` at ${error.position.line}:${error.position.column}` : '';
      return `error ${error.errno}${place}: ${error.message}`;
    }
    if (error instanceof InputError || error instanceof LimitError) return `error: ${error.message}`;
    throw error;
  }
}

function readBlocks(lines: readonly string[]): Block[] {
  const blocks: Block[] = [];
  for (let start = 0; ;) {
    let first = start;
    while (first < lines.length && (lines[first].trim() === '' || lines[first].startsWith('#'))) first++;
    if (first === lines.length) return blocks;
    const separator = lines.indexOf(SEPARATOR, first);
    if (separator < 0) throw new Error(`The case at line ${first + 1} has no ${SEPARATOR} line`);
    let end = separator + 1;
    while (end < lines.length && lines[end] !== '') end++;
    blocks.push({
      ...readDirective(lines[first]),
      line: first + 1,
      head: lines.slice(start, separator + 1),
      input: lines.slice(first + 1, separator).join('\n'),
      expected: lines.slice(separator + 1, end).join('\n'),
    });
    start = end;
  }
}

function readDirective(line: string): Pick<GoldenCase, 'directive' | 'args'> {
  const [directive, ...args] = line.matchAll(/([^\s=]+)(?:="([^"]*)"|=(\S*))?/g);
  return { directive: directive[1], args: new Map(args.map(([, key, quoted, bare]) => [key, quoted ?? bare ?? ''])) };
}
