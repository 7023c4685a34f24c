import { CsvError, parse } from 'csv-parse/sync';
import type { Column } from '../../catalog/catalog.js';
import { InputError } from '../../support/errors.js';
import { isText } from '../codecs.js';
import type { DatasetBuilder } from '../dataset-builder.js';
import { quoted } from '../table-builder.js';
import { findLayout, parserOptions, type CsvLayout } from './csv-layout.js';
import { loadRecords, type Cell, type SpellingOptions } from './records.js';

export interface CsvOptions extends SpellingOptions {
  readonly delimiter?: string;
  /** The one spelling of NULL, in place of the usual ones. */
  readonly nullText?: string;
}

/** A field that was written in quotes, where that may tell text from NULL. */
interface Quoted {
  readonly text: string;
}
type Field = string | Quoted;

const NULL_MARKS = new Set(['\\N', 'NULL']);
/** What spreadsheets and data frames put in a number or date that is missing. */
const MISSING = /^\s*(?:null|#?n\/?a|nan|none|nil|\\N)\s*$/i;
const MAY_QUOTE_A_NULL_MARK = /(?:^|[^"])"(?:NULL|\\N)?"(?:[,;|\s]|$)/;

const textOf = (field: Field): string => (typeof field === 'string' ? field : field.text);
const isBlank = (field: Field): boolean => textOf(field).trim() === '';

/** `exports/shop.orders.csv.gz` holds table `orders`. */
function tableNameOf(file: string, dataset: DatasetBuilder): string {
  const base = file
    .slice(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1)
    .replace(/(\.(csv|tsv|tab|txt))?(\.gz)?$/i, '');
  return [file, base, base.slice(base.lastIndexOf('.') + 1)].find((name) => dataset.findTable(name)) ?? base;
}

function parseRecords(body: string, { delimiter, header = [], skippedLines }: CsvLayout, file: string): Field[][] {
  const spaced = header.length > 1 && header.slice(1).every((heading) => heading.startsWith(' '));
  // Asking how each field was quoted makes the parser several times slower.
  const cast = MAY_QUOTE_A_NULL_MARK.test(body)
    ? (text: string, { quoting }: { quoting: boolean }): Field => (quoting ? { text } : text)
    : undefined;
  try {
    return parse(body, { ...parserOptions(delimiter, spaced), cast });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const problem = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quoted field is never closed' : error.message;
    throw new InputError(`${file}, after row ${Number(error.records)} (from line ${skippedLines + 1}): ${problem}`);
  }
}

/** Decides which fields are NULL. An empty text is, unless the file shows that it has another way to say so. */
function cellReader(records: readonly Field[][], nullText: string | undefined): (field: Field, column: Column) => Cell {
  const some = (test: (field: Field) => boolean): boolean => records.some((fields) => fields.some(test));
  const quotingTells = records.some((fields) => fields.length > 1 && fields.some((field) => typeof field === 'string'));
  const bareText = (field: Field): string | undefined =>
    typeof field === 'string' || !quotingTells ? textOf(field) : undefined;
  const marks = nullText === undefined ? [...NULL_MARKS, ''] : [nullText];
  const mark = marks.find((each) => some((field) => bareText(field) === each));
  return (field, column) => {
    const text = textOf(field);
    if (!isText(column.type) && column.type.kind !== 'json')
      return text === nullText || MISSING.test(text) ? null : text;
    if (text === '' && column.type.kind === 'json') return null;
    if (text === '' && column.type.kind === 'enum' && !column.type.members.includes('')) return null;
    return mark !== undefined && bareText(field) === mark && (column.nullable || mark === '\\N') ? null : text;
  };
}

/** Reads one table's rows. The file's name says which. */
export function readCsv(file: string, text: string, dataset: DatasetBuilder, options: CsvOptions): void {
  const table = dataset.table(tableNameOf(file, dataset), () => file);
  const layout = findLayout(text, table.table, file, dataset.warnings, options.delimiter);
  if (!layout) return;
  const { header, columns: byField, delimiter } = layout;
  if (!header)
    dataset.warnings.add(
      'no-header',
      `${file} has no header; its fields were taken in the order of the table's columns`,
    );
  const records = parseRecords(text.slice(layout.start), layout, file);
  const lineOf = (record: number): number =>
    records.slice(0, record).reduce(
      (line, fields) =>
        line +
        fields
          .map(textOf)
          .join()
          .split(/\r\n|\r|\n/).length,
      layout.skippedLines + 1,
    );
  const repeatsHeader = (fields: readonly Field[]): boolean =>
    header !== undefined &&
    header.length > 1 &&
    header.every((heading, at) => at < fields.length && textOf(fields[at]) === heading);
  const kept = [...records.keys()].filter(
    (record) => !records[record].every(isBlank) && !repeatsHeader(records[record]),
  );
  const cellOf = cellReader(
    kept.map((record) => records[record]),
    options.nullText,
  );
  const columns = byField.filter((column) => column !== undefined);
  const places = columns.map((column) => byField.indexOf(column));
  const needed = (places.at(-1) ?? 0) + 1;
  const width = header ? header.findLastIndex((heading) => heading.trim() !== '') + 1 : needed;
  const rows = kept.map((record) => {
    const fields = records[record];
    if (fields.length < needed || !fields.slice(width).every(isBlank)) {
      const start = quoted(fields.map(textOf).join(delimiter));
      throw new InputError(
        `${file}, line ${lineOf(record)}: ${start} has ${fields.length} fields for the ${width} columns of table '${table.table.name}'`,
      );
    }
    return places.map((place, at) => cellOf(fields[place], columns[at]));
  });
  const place = (row: number): string => ` (${file}, line ${lineOf(kept[row])})`;
  loadRecords(table, { columns, rows, place, likelySeparator: delimiter === ';' ? undefined : '.' }, options);
}
