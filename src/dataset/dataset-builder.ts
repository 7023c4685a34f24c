import type { Catalog, Column, Table } from '../catalog/catalog.js';
import type { Budget } from '../support/budget.js';
import { InputError, LimitError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';
import type { DatasetImage } from './layout.js';
import { quoted, TableBuilder } from './table-builder.js';

const VALUES_BETWEEN_TIME_CHECKS = 1 << 16;

/** A name as people retype it: in another case, with spaces for underscores, or with padding. */
const loosely = (name: string): string =>
  name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_\-`"'\u200b\ufeff]/g, '');

/** The only item of that name, spelt exactly or else loosely. */
function findNamed<T extends { readonly name: string }>(items: readonly T[], name: string): T | undefined {
  const lower = name.toLowerCase();
  const exact = items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === lower);
  if (exact) return exact;
  const loose = loosely(name);
  const alike = items.filter((item) => loosely(item.name) === loose);
  return alike.length === 1 ? alike[0] : undefined;
}

const namedColumns = (table: Table): Column[] => table.columns.filter((column) => column.visibility !== 'hidden');

export const findColumn = (table: Table, name: string): Column | undefined => findNamed(namedColumns(table), name);

export const noSuchColumn = (table: Table, name: string): string =>
  `table '${table.name}' has no column ${quoted(name)}${didYouMean(
    name,
    namedColumns(table).map((column) => column.name),
  )}`;

/** The columns that a row of `count` unnamed values fills: the visible ones, with or without those generated. */
export function positionalColumns(table: Table, count: number): Column[] | undefined {
  const visible = table.columns.filter((column) => column.visibility === 'visible');
  return [visible, visible.filter((column) => !column.generated), []].find((columns) => columns.length === count);
}

/** Collects the rows of all tables, from however many files and statements. */
export class DatasetBuilder {
  private readonly tables = new Map<Table, TableBuilder>();
  private values = 0;
  private nextTimeCheck = 0;

  /** Defaults let a few bytes stand for a wide row, so the values are bounded as well as the bytes. */
  constructor(
    private readonly catalog: Catalog,
    private readonly maxValues: number,
    private readonly budget: Budget,
    readonly warnings: Warnings,
  ) {}

  findTable(name: string): Table | undefined {
    return this.catalog.tables.get(name) ?? findNamed([...this.catalog.tables.values()], name);
  }

  /** `source` says where the name was met. */
  table(name: string, source: () => string): TableBuilder {
    const table = this.findTable(name);
    if (!table) {
      throw new InputError(
        `${source()}: the schema has no table ${quoted(name)}${didYouMean(name, this.catalog.tables.keys())}`,
      );
    }
    const builder = this.tables.get(table) ?? new TableBuilder(table, this.warnings, (values) => this.count(values));
    this.tables.set(table, builder);
    return builder;
  }

  finish(): DatasetImage {
    const filled = [...this.tables.values()].filter((builder) => builder.rowCount > 0);
    if (filled.length === 0) this.warnings.add('empty-dataset', 'The data holds no rows');
    return {
      tables: filled.map((builder) => {
        this.budget.checkTime();
        return builder.finish();
      }),
    };
  }

  private count(values: number): void {
    this.values += values;
    if (this.values > this.maxValues)
      throw new LimitError('size', `The data has more than the limit of ${this.maxValues} values`);
    if (this.values < this.nextTimeCheck) return;
    this.nextTimeCheck = this.values + VALUES_BETWEEN_TIME_CHECKS;
    this.budget.checkTime();
  }
}
