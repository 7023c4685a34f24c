import type { Column } from '../../catalog/catalog.js';
import { InputError } from '../../support/errors.js';
import { charsetNamed, isUnicode } from '../../values/charsets.js';
import { decodeText as decodeCharset } from '../../values/encoding.js';
import { findColumn, noSuchColumn, positionalColumns, type DatasetBuilder } from '../dataset-builder.js';
import { decodeBytes, decodeUnmarked, type DecodeOptions } from '../decode.js';
import type { TableBuilder } from '../table-builder.js';
import { CLOSE, COMMA, OPEN, SqlCursor } from './sql-cursor.js';
import { InsertedValues } from './sql-values.js';

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));
/** What dumps and seed scripts hold beside their rows. */
const HARMLESS = words(
  'ALTER ANALYZE BEGIN CHANGE CHECK COMMIT CREATE DESC DESCRIBE DO DROP EXPLAIN FLUSH GRANT LOCK OPTIMIZE RELEASE RENAME ' +
    'REPAIR RESET REVOKE SAVEPOINT SELECT SET SHOW START STOP UNLOCK USE',
);
const CHANGES_ROWS = words('CALL DELETE EXECUTE LOAD PREPARE DEALLOCATE ROLLBACK SOURCE TRUNCATE UPDATE WITH');
const DOT = 0x2e;
const EQUALS = 0x3d;

/** Reads the INSERT and REPLACE statements of a dump, and passes over the rest. */
class DumpReader {
  private readonly values: InsertedValues;
  /** What SET NAMES declared, unless that is Unicode. */
  private charset: string | undefined;
  private readonly columnLists = new Map<string, Column[]>();

  constructor(
    private readonly cursor: SqlCursor,
    private readonly encodingIsSettled: boolean,
    private readonly dataset: DatasetBuilder,
    private readonly options: DecodeOptions,
  ) {
    this.values = new InsertedValues(cursor, (bytes) => this.decode(bytes));
  }

  read(): void {
    const { cursor } = this;
    while (cursor.peek() >= 0) {
      if (cursor.acceptWord('DELIMITER')) {
        cursor.delimiter = Buffer.from(cursor.restOfLine().split(/\s/)[0] || ';');
        continue;
      }
      if (cursor.acceptWord('INSERT', 'REPLACE')) this.insert();
      else if (!cursor.atStatementEnd()) this.otherStatement();
      cursor.skipStatement();
    }
  }

  private decode(bytes: Buffer): string {
    if (this.charset !== undefined) return decodeCharset(bytes.toString('latin1'), this.charset);
    return decodeUnmarked(bytes, this.options, () => this.cursor.line);
  }

  private otherStatement(): void {
    const { cursor } = this;
    const word = cursor.peekWord();
    if (CHANGES_ROWS.has(word)) {
      this.dataset.warnings.add(
        'skipped-statement',
        `${word} statements were skipped; only INSERT and REPLACE load rows`,
      );
    } else if (!HARMLESS.has(word)) {
      throw cursor.error('a SQL statement such as INSERT');
    } else if (cursor.acceptWord('SET') && cursor.acceptWord('NAMES') && !this.encodingIsSettled) {
      const charset = charsetNamed(cursor.peekWord().toLowerCase())?.name;
      this.charset = charset === undefined || charset === 'binary' || isUnicode(charset) ? undefined : charset;
    }
  }

  private qualifiedName(): string {
    let name = this.cursor.name();
    while (this.cursor.accept(DOT)) name = this.cursor.name();
    return this.decode(name);
  }

  private insert(): void {
    const { cursor } = this;
    while (cursor.acceptWord('LOW_PRIORITY', 'HIGH_PRIORITY', 'DELAYED', 'IGNORE', 'INTO'));
    const table = this.dataset.table(this.qualifiedName(), () => `Line ${cursor.line}`);
    table.place = () => ` (line ${cursor.line})`;
    if (cursor.acceptWord('PARTITION')) this.list(() => cursor.name());
    if (cursor.acceptWord('SET')) return this.assignments(table);
    const listed = cursor.peek() === OPEN ? this.columnList(table) : [];
    if (!cursor.acceptWord('VALUES', 'VALUE')) throw cursor.error('VALUES, since rows cannot come from a query');
    const columns = listed.length > 0 ? listed : this.unlistedColumns(table);
    const omitted = table.omittedBy(columns);
    do this.row(table, columns, omitted);
    while (cursor.accept(COMMA));
    // Any duplicate key is an error here, so an ON DUPLICATE KEY clause never has work to do.
    if (!cursor.atStatementEnd() && !cursor.acceptWord('AS', 'ON'))
      throw cursor.error(`',' or '${cursor.delimiter.toString()}'`);
  }

  private list<T>(item: () => T): T[] {
    const { cursor } = this;
    const items: T[] = [];
    cursor.expect(OPEN);
    if (cursor.accept(CLOSE)) return items;
    do items.push(item());
    while (cursor.accept(COMMA));
    cursor.expect(CLOSE);
    return items;
  }

  private column(table: TableBuilder, earlier: Column[]): Column {
    const name = this.qualifiedName();
    const column = findColumn(table.table, name);
    if (!column) throw new InputError(`Line ${this.cursor.line}: ${noSuchColumn(table.table, name)}`);
    if (earlier.includes(column)) throw table.error(column, 'the column is named twice');
    earlier.push(column);
    return column;
  }

  /** A script with one row a statement repeats its list each time. */
  private columnList(table: TableBuilder): Column[] {
    const { cursor, columnLists } = this;
    const end = cursor.bytes.indexOf(CLOSE, cursor.at) + 1;
    const key = `${table.table.name}\0${cursor.bytes.toString('latin1', cursor.at, end)}`;
    const known = columnLists.get(key);
    if (known) {
      cursor.at = end;
      return known;
    }
    const columns: Column[] = [];
    this.list(() => this.column(table, columns));
    if (cursor.at === end) columnLists.set(key, columns);
    return columns;
  }

  private countValues(): number {
    const { cursor } = this;
    const start = cursor.at;
    cursor.acceptWord('ROW');
    const { length } = this.list(() => cursor.skipExpression());
    cursor.at = start;
    return length;
  }

  private unlistedColumns(table: TableBuilder): Column[] {
    const count = this.countValues();
    const columns = positionalColumns(table.table, count);
    if (columns) return columns;
    const visible = table.table.columns.filter((column) => column.visibility === 'visible');
    throw table.error(undefined, `it has ${count} values for ${visible.length} columns`);
  }

  private row(table: TableBuilder, columns: readonly Column[], omitted: readonly Column[]): void {
    const { cursor, values } = this;
    const start = cursor.at;
    if (cursor.peek() !== OPEN) cursor.acceptWord('ROW');
    cursor.expect(OPEN);
    let read = 0;
    while (read < columns.length && (read === 0 || cursor.accept(COMMA))) values.read(table, columns[read++]);
    if (read === columns.length && cursor.accept(CLOSE)) return table.endRow(omitted);
    cursor.at = start;
    throw table.error(undefined, `it has ${this.countValues()} values for ${columns.length} columns`);
  }

  private assignments(table: TableBuilder): void {
    const columns: Column[] = [];
    do {
      const column = this.column(table, columns);
      this.cursor.expect(EQUALS);
      this.values.read(table, column);
    } while (this.cursor.accept(COMMA));
    table.endRow(table.omittedBy(columns));
  }
}

export function readDump(content: Uint8Array | string, dataset: DatasetBuilder, options: DecodeOptions): void {
  const { bytes, settled } = decodeBytes(content, options);
  new DumpReader(new SqlCursor(bytes), settled, dataset, options).read();
}
