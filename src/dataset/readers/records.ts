// Stores the records of CSV and JSON files, whose values are text in whatever spelling their author liked.
import type { Column } from '../../catalog/catalog.js';
import { Decimal } from '../../values/decimal.js';
import { fromHex } from '../../values/encoding.js';
import { JsonValue } from '../../values/json.js';
import { parseJson } from '../../values/json-parse.js';
import {
  decimalType,
  hasDate,
  isBinaryString,
  isNumeric,
  JSON_TYPE,
  LONGBLOB,
  LONGTEXT,
  NULL_TYPE,
} from '../../values/type-info.js';
import { isText } from '../codecs.js';
import { quoted, type TableBuilder } from '../table-builder.js';
import { clockSpelling, dateReadings, numberSpelling, type DateOrder, type DecimalSeparator } from './spellings.js';

/** Text, NULL, or the source of a JSON value that is no string. Undefined leaves the column to its default. */
export type Cell = string | null | undefined | { readonly json: string };

export interface Records {
  readonly columns: readonly Column[];
  /** A cell for each of `columns`. */
  readonly rows: readonly (readonly Cell[])[];
  /** Where a row is in its file, for messages. */
  readonly place: (row: number) => string;
  /** The separator to assume where no value shows which it is. */
  readonly likelySeparator?: DecimalSeparator;
  /** A string in a JSON column that is not itself JSON counts as a JSON string. */
  readonly bareJsonStrings?: boolean;
}

export interface SpellingOptions {
  readonly dateOrder?: DateOrder;
  readonly decimalSeparator?: DecimalSeparator;
}

const TRUTH_VALUES = new Map([
  ...['true', 'yes', 't', 'y'].map((word) => [word, '1'] as const),
  ...['false', 'no', 'f', 'n'].map((word) => [word, '0'] as const),
]);
const WHOLE_NUMBER = /^-?\d+$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/;

class RecordLoader {
  private readonly scratch = Buffer.allocUnsafe(1024);
  private readonly separators = new Map<Column | undefined, DecimalSeparator | undefined>();
  private readonly orders = new Map<Column | undefined, DateOrder | undefined>();

  constructor(
    private readonly table: TableBuilder,
    private readonly records: Records,
    private readonly options: SpellingOptions,
  ) {}

  load(): void {
    const { table, records } = this;
    const { columns, rows } = records;
    const omitted = table.omittedBy(columns);
    let row = 0;
    table.place = () => records.place(row);
    for (; row < rows.length; row++) {
      const cells = rows[row];
      for (let at = 0; at < columns.length; at++)
        if (cells[at] !== undefined) this.store(columns[at], cells[at] ?? null);
      for (let at = 0; at < columns.length; at++) if (cells[at] === undefined) table.setDefault(columns[at]);
      table.endRow(omitted);
    }
  }

  private store(column: Column, cell: Exclude<Cell, undefined>): void {
    const { table } = this;
    const { type } = column;
    if (column.generated) return;
    if (cell === null) return table.set(column, null, NULL_TYPE);
    const text = typeof cell === 'string' ? cell : cell.json;
    if (type.kind === 'bit' || isBinaryString(type)) {
      if (/^0x[\da-f]*$/i.test(text)) return table.set(column, fromHex(text.slice(2)), LONGBLOB);
    }
    if (type.kind === 'json' && this.records.bareJsonStrings) {
      return table.set(column, table.guarded(column, () => parseJson(text)) ?? new JsonValue(text), JSON_TYPE);
    }
    if (isText(type) || type.kind === 'json') return this.storeText(column, type.kind === 'enum' ? text.trim() : text);
    const trimmed = text.trim();
    if (trimmed === '') return table.set(column, null, NULL_TYPE);
    if (isNumeric(type)) return this.storeNumber(column, trimmed, typeof cell !== 'string');
    if (hasDate(type)) return this.storeText(column, ISO_DATE.test(trimmed) ? trimmed : this.date(column, trimmed));
    this.storeText(column, clockSpelling(trimmed) ?? trimmed);
  }

  private tryText(column: Column, text: string): boolean {
    const { scratch } = this;
    return (
      text.length * 3 <= scratch.length &&
      this.table.columns[column.ordinal]?.tryString(scratch, 0, scratch.write(text)) === true
    );
  }

  private storeText(column: Column, text: string): void {
    if (!this.tryText(column, text)) this.table.set(column, text, LONGTEXT);
  }

  private storeNumber(column: Column, text: string, isJsonNumber: boolean): void {
    const { table } = this;
    const { kind } = column.type;
    const plain = WHOLE_NUMBER.test(text)
      ? text
      : (TRUTH_VALUES.get(text.toLowerCase()) ?? (isJsonNumber ? text : this.number(column, text)));
    if (this.tryText(column, plain)) return;
    const exact = kind === 'float' || kind === 'decimal' ? undefined : Decimal.parse(plain);
    if (!exact) return table.set(column, plain, LONGTEXT);
    if (exact.round(0).compare(exact) !== 0) throw table.error(column, `${quoted(text)} is not a whole number`);
    if (!isJsonNumber && /\..*e/i.test(plain)) {
      throw table.error(
        column,
        `${quoted(text)} has lost digits to a spreadsheet's scientific notation; export the column as text`,
      );
    }
    table.set(column, exact, decimalType(Infinity, exact.scale));
  }

  private number(column: Column, text: string): string {
    const { decimalSeparator } = this.options;
    const separator = decimalSeparator ?? this.separatorShownBy(column) ?? this.separatorShownBy(undefined);
    const spelling = separator && numberSpelling(text, separator);
    if (spelling !== undefined) return spelling;
    const readings = new Set(separator ? [] : [numberSpelling(text, '.'), numberSpelling(text, ',')]);
    readings.delete(undefined);
    const [first, second] = readings;
    if (first === undefined)
      throw this.table.error(
        column,
        `${quoted(text)} is not a number${separator ? ` with '${separator}' as its decimal separator` : ''}`,
      );
    const { likelySeparator } = this.records;
    if (second === undefined || (likelySeparator === '.' && text.includes('.'))) return first;
    if (column.type.kind === 'integer') return WHOLE_NUMBER.test(first) ? first : second;
    throw this.table.error(
      column,
      `${quoted(text)} could be ${first} or ${second}; set the option 'decimalSeparator' to '.' or ','`,
    );
  }

  /** The texts of one column, or with undefined of all that `matches` is true of. */
  private *texts(column: Column | undefined, matches: (column: Column) => boolean): Generator<string> {
    const { columns, rows } = this.records;
    for (const [at, each] of columns.entries()) {
      if (column ? each !== column : !matches(each)) continue;
      for (const cells of rows) if (typeof cells[at] === 'string') yield cells[at].trim();
    }
  }

  /** Goes by the first number that can be read in only one way. */
  private separatorShownBy(column: Column | undefined): DecimalSeparator | undefined {
    if (this.separators.has(column)) return this.separators.get(column);
    let shown: DecimalSeparator | undefined;
    for (const text of this.texts(column, ({ type }) => isNumeric(type))) {
      const possible = WHOLE_NUMBER.test(text)
        ? []
        : (['.', ','] as const).filter((separator) => numberSpelling(text, separator) !== undefined);
      shown = possible.length === 1 ? possible[0] : undefined;
      if (shown) break;
    }
    this.separators.set(column, shown);
    return shown;
  }

  private date(column: Column, text: string): string {
    const readings = dateReadings(text);
    if (readings.size === 0 && /^\d{8}(\d{6})?$/.test(text)) return text;
    if (readings.size === 0) throw this.table.error(column, `${quoted(text)} is not a date; write it as YYYY-MM-DD`);
    const settled = readings.get(undefined);
    if (settled !== undefined) return settled;
    const order = this.options.dateOrder ?? this.orderShownBy(column) ?? this.orderShownBy(undefined);
    const choices = [...new Set(readings.values())];
    const reading = order ? readings.get(order) : choices.length === 1 ? choices[0] : undefined;
    if (reading !== undefined) return reading;
    if (order)
      throw this.table.error(
        column,
        `${quoted(text)} is not a date in the order ${order}; the option 'dateOrder' sets another`,
      );
    throw this.table.error(
      column,
      `${quoted(text)} could be ${choices.join(' or ')}; set the option 'dateOrder' to ${[...readings.keys()].join(' or ')}`,
    );
  }

  /** The one order in which all the dates can be read. */
  private orderShownBy(column: Column | undefined): DateOrder | undefined {
    if (this.orders.has(column)) return this.orders.get(column);
    let possible: DateOrder[] = ['dmy', 'mdy', 'ymd'];
    for (const text of this.texts(column, ({ type }) => hasDate(type))) {
      const readings = dateReadings(text);
      if (readings.size > 0 && !readings.has(undefined)) possible = possible.filter((order) => readings.has(order));
      if (possible.length <= 1) break;
    }
    const shown = possible.length === 1 ? possible[0] : undefined;
    this.orders.set(column, shown);
    return shown;
  }
}

export function loadRecords(table: TableBuilder, records: Records, options: SpellingOptions): void {
  new RecordLoader(table, records, options).load();
}
