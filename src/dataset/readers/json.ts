import type { Column } from '../../catalog/catalog.js';
import { InputError, positionAt } from '../../support/errors.js';
import { findColumn, noSuchColumn, type DatasetBuilder } from '../dataset-builder.js';
import type { TableBuilder } from '../table-builder.js';
import { loadRecords, type Cell, type SpellingOptions } from './records.js';

const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;

/** Walks over JSON text, leaving numbers and nested values as they were written so that no digit is lost. */
class JsonCursor {
  at = 0;

  constructor(private readonly text: string) {}

  error(expected: string): InputError {
    const { line, column } = positionAt(this.text, this.at);
    const found =
      this.at < this.text.length
        ? `found '${this.text.slice(this.at, this.at + 20).split(/[\r\n]/)[0]}'`
        : 'the file ends';
    return new InputError(`The JSON data at line ${line}, column ${column}: expected ${expected}, but ${found}`);
  }

  peek(): string | undefined {
    while (this.text.charCodeAt(this.at) <= 0x20) this.at++;
    return this.text[this.at];
  }

  accept(symbol: string): boolean {
    if (this.peek() !== symbol) return false;
    this.at++;
    return true;
  }

  /** Calls `item` at each item of a list or object. `what` describes it for a message. */
  items(brackets: '[]' | '{}', what: string, item: () => void): void {
    if (!this.accept(brackets[0])) throw this.error(what);
    if (this.accept(brackets[1])) return;
    do item();
    while (this.accept(','));
    if (!this.accept(brackets[1])) throw this.error(`',' or '${brackets[1]}'`);
  }

  members(what: string, member: (name: string) => void): void {
    this.items('{}', what, () => {
      if (this.peek() !== '"') throw this.error('a name in double quotes');
      const name = this.string();
      if (!this.accept(':')) throw this.error("':'");
      member(name);
    });
  }

  cell(): Cell {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{' || first === '[') return { json: this.nested() };
    SCALAR.lastIndex = this.at;
    const json = SCALAR.exec(this.text)?.[0];
    if (json === undefined) throw this.error('a value');
    this.at += json.length;
    return json === 'null' ? null : { json };
  }

  private stringEnd(from: number): number {
    const { text } = this;
    let at = from + 1;
    while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
    if (at >= text.length) throw this.error('a string that is closed');
    return at + 1;
  }

  private string(): string {
    const end = this.stringEnd(this.at);
    const content = this.text.slice(this.at + 1, end - 1);
    const value = content.includes('\\') ? (this.parse(`"${content}"`) as string) : content;
    this.at = end;
    return value;
  }

  private nested(): string {
    const { text } = this;
    let end = this.at;
    let depth = 0;
    do {
      const character = text[end];
      if (character === '{' || character === '[') depth++;
      else if (character === '}' || character === ']') depth--;
      end = character === '"' ? this.stringEnd(end) : end + 1;
    } while (depth > 0 && end < text.length);
    const json = text.slice(this.at, end);
    this.parse(json);
    this.at = end;
    return json;
  }

  private parse(json: string): unknown {
    try {
      return JSON.parse(json);
    } catch {
      throw this.error('valid JSON');
    }
  }
}

function readRows(cursor: JsonCursor, table: TableBuilder, options: SpellingOptions): void {
  const columns: Column[] = [];
  const places = new Map<string, number>();
  const rows: Cell[][] = [];
  const placeOf = (name: string): number => {
    const column = findColumn(table.table, name);
    if (!column) throw new InputError(`Row ${rows.length}: ${noSuchColumn(table.table, name)}`);
    if (!columns.includes(column)) columns.push(column);
    places.set(name, columns.indexOf(column));
    return columns.indexOf(column);
  };
  cursor.items('[]', `a list of the rows of table '${table.table.name}'`, () => {
    const cells: Cell[] = [];
    rows.push(cells);
    cursor.members('a row, as an object of column names and values', (name) => {
      const place = places.get(name) ?? placeOf(name);
      if (cells[place] !== undefined) throw cursor.error(`column '${name}' only once in a row`);
      cells[place] = cursor.cell();
    });
  });
  loadRecords(table, { columns, rows, place: () => '', likelySeparator: '.', bareJsonStrings: true }, options);
}

/** Reads `{ "tables": { name: [row objects] } }`, or the inner object alone. */
export function readJson(text: string, dataset: DatasetBuilder, options: SpellingOptions): void {
  const cursor = new JsonCursor(text);
  const readTable = (name: string): void =>
    readRows(
      cursor,
      dataset.table(name, () => 'The JSON data'),
      options,
    );
  cursor.members('an object such as { "tables": { "orders": [{ "id": 1 }] } }', (name) => {
    const isWrapper = name === 'tables' && (cursor.peek() !== '[' || !dataset.findTable(name));
    if (isWrapper) cursor.members('an object with a list of rows for each table', readTable);
    else readTable(name);
  });
  if (cursor.peek() !== undefined) throw cursor.error('nothing more');
}
