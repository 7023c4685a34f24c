// Finds a CSV file's delimiter and header, by which of them make its first lines name the table's columns.
import { CsvError, parse, type Options } from 'csv-parse/sync';
import type { Column, Table } from '../../catalog/catalog.js';
import { InputError } from '../../support/errors.js';
import { nearestName } from '../../support/suggest.js';
import type { Warnings } from '../../support/warnings.js';
import { findColumn, noSuchColumn, positionalColumns } from '../dataset-builder.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** A title, notes and blank lines may come before the header. */
const LINES_SEARCHED = 30;
const LONGEST_HEADER = 1 << 16;

export interface CsvLayout {
  readonly delimiter: string;
  /** By field; undefined for one that is left out. */
  readonly columns: readonly (Column | undefined)[];
  /** The headings as written; absent if the file has none. */
  readonly header?: readonly string[];
  /** Where the rows begin: an offset, and the number of lines before it. */
  readonly start: number;
  readonly skippedLines: number;
}

export const parserOptions = (delimiter: string, spaced = false): Options => ({
  delimiter: spaced ? [`${delimiter} `, delimiter] : delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
});

function fieldsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line.slice(0, LONGEST_HEADER), parserOptions(delimiter))[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return line.split(delimiter);
    throw error;
  }
}

function firstLines(text: string): { line: string; end: number }[] {
  const lines = [];
  for (const match of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    if (lines.push({ line: match[1], end: match.index + match[0].length }) === LINES_SEARCHED) break;
  }
  return lines;
}

/** An extra column is left out, unless it looks like a misspelling of one that is missing. */
function checkHeader(
  header: readonly string[],
  columns: readonly (Column | undefined)[],
  table: Table,
  where: string,
  warnings: Warnings,
): void {
  const absent = table.columns.filter((column) => !columns.includes(column)).map((column) => column.name);
  columns.forEach((column, at) => {
    const heading = header[at].trim();
    if (!column && heading !== '') {
      const problem = `${where}: ${noSuchColumn(table, heading)}`;
      if (nearestName(heading, absent) !== undefined) throw new InputError(problem);
      warnings.add('ignored-column', `${problem}, so it was left out`);
    }
    if (column && columns.indexOf(column) < at)
      throw new InputError(`${where}: column '${column.name}' appears twice in the header`);
  });
}

/** Undefined for a file with nothing in it. */
export function findLayout(
  text: string,
  table: Table,
  file: string,
  warnings: Warnings,
  chosenDelimiter?: string,
): CsvLayout | undefined {
  if (!/\S/.test(text)) return undefined;
  const lines = firstLines(text);
  // Excel takes its delimiter from a first line of this form.
  const declared = /^"?sep=(.)"?$/i.exec(lines[0].line)?.[1];
  const known = chosenDelimiter ?? declared;
  const delimiters = known === undefined ? DELIMITERS : [known];
  const candidates = lines.flatMap(({ line, end }, number) =>
    delimiters.map((delimiter) => {
      const header = fieldsOf(line, delimiter);
      const columns = header.map((heading) =>
        heading === '' ? undefined : findColumn(table, heading.replace(/^#/, '')),
      );
      const matches = new Set(columns.filter(Boolean)).size;
      const headings = header.filter((heading) => heading.trim() !== '').length;
      return { delimiter, header, columns, start: end, skippedLines: number + 1, matches, headings };
    }),
  );
  const best = candidates.reduce((a, b) => (b.matches > a.matches ? b : a));
  if (best.matches > 0 && best.matches * 2 >= best.headings) {
    checkHeader(best.header, best.columns, table, `${file}, line ${best.skippedLines}`, warnings);
    return best;
  }
  for (const { delimiter, header } of declared ? [] : candidates.slice(0, delimiters.length)) {
    const columns = header.length > 0 ? positionalColumns(table, header.length) : undefined;
    if (columns) return { delimiter, columns, start: 0, skippedLines: 0 };
  }
  const names = table.columns.filter((column) => column.visibility === 'visible').map((column) => column.name);
  throw new InputError(
    `${file}: no header names the columns of table '${table.name}' (${names.join(', ')}); add one, or set the option 'delimiter' if it is not a comma, semicolon, tab or bar`,
  );
}
