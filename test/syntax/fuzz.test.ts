import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildCatalog } from '../../src/catalog/build.js';
import { LimitError, SqlError } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';
import { fingerprint } from '../../src/syntax/fingerprint.js';
import { parseStatement } from '../../src/syntax/parser.js';

const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 2000), seed: Number(process.env.FUZZ_SEED ?? 1) };
const NO_TIMEOUT = 0;
const ODDITIES = [
  "'",
  '`',
  '"',
  '\\',
  '/*',
  '*/',
  '/*!',
  '/*+',
  '--',
  '\0',
  '\ud800',
  '__proto__',
  'constructor',
  '1e999',
  '9'.repeat(30),
  '0',
  '?',
  '...',
];

/** The inputs of the golden files, each as a list of words and symbols. */
function seedsIn(folder: URL): string[][] {
  const files = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'));
  const cases = files
    .flatMap((file) => file.split('\n\n'))
    .map((block) => block.replace(/^(#.*\n)*/, '').split('\n----')[0]);
  return cases.map(
    (text) =>
      text
        .replace(/^expression.*/, 'SELECT')
        .replace(/^from.*/, 'SELECT 1 FROM')
        .replace(/^[a-z].*\n/, '')
        .match(/\s*(?:\w+|\S)/g) ?? [],
  );
}

function mutationsOf(seeds: string[][]): fc.Arbitrary<string> {
  const pieces = [...seeds.flat(), ...ODDITIES.flatMap((oddity) => Array<string>(20).fill(` ${oddity}`))];
  const index = (length: number) => fc.noBias(fc.nat(length - 1));
  const edit = fc.record({
    at: index(10_000),
    removed: fc.nat(2),
    inserted: fc.array(index(pieces.length), { maxLength: 2 }),
  });
  return fc.tuple(index(seeds.length), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([seed, edits]) => {
    const words = [...seeds[seed]];
    for (const { at, removed, inserted } of edits)
      words.splice(at % (words.length + 1), removed, ...inserted.map((piece) => pieces[piece]));
    return words.join('');
  });
}

function expectOnlyOwnErrors(read: (text: string) => unknown, folder: string): void {
  const property = fc.property(mutationsOf(seedsIn(new URL(folder, import.meta.url))), (text) => {
    try {
      read(text);
    } catch (error) {
      if (error instanceof SqlError) expect(error.offset).toBeLessThanOrEqual(text.length);
      else if (!(error instanceof LimitError)) throw error;
    }
  });
  fc.assert(property, RUNS);
}

test(
  'mutated statements parse or are refused cleanly',
  () => expectOnlyOwnErrors((sql) => [fingerprint(sql), parseStatement(sql)], 'golden/'),
  NO_TIMEOUT,
);

test(
  'mutated schemas load or are refused cleanly',
  () => expectOnlyOwnErrors((ddl) => buildCatalog(ddl, {}, new Warnings()), '../catalog/golden/'),
  NO_TIMEOUT,
);
