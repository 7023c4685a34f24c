import type { Column, Index, KeyPart, Table } from '../catalog/catalog.js';
import { leafFinder } from '../catalog/partitions.js';
import type { Expr } from '../expressions/expression.js';
import { LONGTEXT } from '../values/type-info.js';
import type { Value } from '../values/value.js';
import type { TableData } from './dataset.js';
import { arrayElements, buildColumn, expressionOf, implicitValue, rowEvaluator } from './derived-columns.js';
import { gather, typeSignature, type IndexImage, type TableImage } from './layout.js';
import { identity, isInOrder, sortRows } from './sort-rows.js';
import { SortedIndex, type IndexPart } from './sorted-index.js';
import { StoredColumn, type ValueReader } from './stored-column.js';

/** How many what-if indexes of one table stay sorted for later requests. */
const KEPT_HYPOTHETICAL_INDEXES = 32;
/** Stands for the leaf of a row that no partition takes. */
export const NO_PARTITION = 0xffff;

/** The same for parts that put the rows in the same order. */
export const orderOf = (parts: readonly KeyPart[] = []): string =>
  parts
    .map(({ column, prefix, descending }) =>
      JSON.stringify([expressionOf(column) ?? column.name, typeSignature(column.type), prefix ?? 0, descending]),
    )
    .join();

/** A table's image, and what has been worked out from it. All variants of the table share one. */
export class TableStore {
  readonly columns: readonly StoredColumn[];
  private readonly hypothetical = new Map<string, Uint32Array>();

  constructor(readonly image: TableImage) {
    this.columns = image.columns.map((column) => new StoredColumn(column));
  }

  sortedRows(order: string, sort: () => Uint32Array): Uint32Array {
    const declared = this.image.indexes.find((index) => index.order === order);
    if (declared) return declared.rowIds;
    const { hypothetical } = this;
    const rowIds = hypothetical.get(order) ?? (order === this.image.order ? identity(this.image.rowCount) : sort());
    hypothetical.delete(order);
    hypothetical.set(order, rowIds);
    if (hypothetical.size > KEPT_HYPOTHETICAL_INDEXES) hypothetical.delete([...hypothetical.keys()][0]);
    return rowIds;
  }
}

/** A table's rows as one definition of the table sees them. */
export class StoredTable implements TableData {
  readonly rowCount: number;
  private readonly columns: StoredColumn[] = [];
  private readonly indexes: SortedIndex[] = [];
  private leaves: Uint16Array | undefined;

  constructor(
    private readonly table: Table,
    private readonly store: TableStore,
  ) {
    this.rowCount = store.image.rowCount;
  }

  reader(ordinal: number): ValueReader {
    return this.column(ordinal).read;
  }

  column(ordinal: number): StoredColumn {
    return (this.columns[ordinal] ??= this.openColumn(this.table.columns[ordinal]));
  }

  index(index: Index): SortedIndex {
    return (this.indexes[index.number] ??= index.multiValued ? this.openMultiValued(index) : this.openIndex(index));
  }

  partitions(): Uint16Array | undefined {
    const { table, rowCount } = this;
    if (!table.partitioning || this.leaves) return this.leaves;
    const { scheme, subscheme } = table.partitioning;
    const columns = [...scheme.columns, ...(subscheme?.columns ?? [])];
    const leafOf = leafFinder(table.partitioning);
    const leaves = new Uint16Array(rowCount);
    const row: Value[] = [];
    for (let rowId = 0; rowId < rowCount; rowId++) {
      for (const { ordinal } of columns) row[ordinal] = this.reader(ordinal)(rowId);
      leaves[rowId] = leafOf(row) ?? NO_PARTITION;
    }
    return (this.leaves = leaves);
  }

  /** The same rows in primary-key order, and where each came from unless they were in that order already. */
  clustered(): { data: StoredTable; origins?: Uint32Array } {
    const { image } = this.store;
    const parts = this.table.primaryKey?.parts ?? [];
    const keys = parts.map((part) => this.openPart(part));
    const origins = isInOrder(keys, this.rowCount) ? undefined : sortRows(keys, this.rowCount);
    const columns = this.store.columns.map(({ image: column }) => {
      if (!origins) return column;
      const ranking = column.ranking && { ...column.ranking, ranks: gather(column.ranking.ranks, origins) };
      return { ...column, codes: gather(column.codes, origins), ranking };
    });
    const store = new TableStore({ ...image, order: orderOf(parts), columns, indexes: [] });
    return { data: new StoredTable(this.table, store), origins };
  }

  /** The loaded columns, with every generated column and index that has been asked for. */
  snapshot(): TableImage {
    const { image } = this.store;
    const columns = [...new Set([...this.store.columns, ...this.columns.filter(Boolean)])].map(
      (column) => column.image,
    );
    const indexes = new Map<string, IndexImage>();
    for (const index of this.table.indexes) {
      const order = orderOf(index.parts);
      const rowIds = this.indexes.at(index.number)?.rowIds;
      if (rowIds && !index.multiValued && order !== image.order) indexes.set(order, { order, rowIds });
    }
    return { ...image, columns, indexes: [...indexes.values()] };
  }

  private evaluator(expr: Expr): ValueReader {
    return rowEvaluator(expr, (ordinal) => this.reader(ordinal));
  }

  private openColumn(column: Column): StoredColumn {
    const stored = this.findStored(column);
    if (stored && typeSignature(stored.type) === typeSignature(column.type)) return stored;
    if (stored) return buildColumn(column, this.rowCount, stored.type, stored.read);
    const expr = column.generated?.expr ?? column.default;
    if (expr) return buildColumn(column, this.rowCount, expr.type, this.evaluator(expr));
    return buildColumn(column, this.rowCount, LONGTEXT, (rowId) => implicitValue(column, rowId));
  }

  private findStored(column: Column): StoredColumn | undefined {
    const { columns, image } = this.store;
    const expression = expressionOf(column);
    if (expression !== undefined) return columns[image.columns.findIndex((each) => each.expression === expression)];
    const named = image.columns.findIndex((each) => each.name.toLowerCase() === column.name.toLowerCase());
    if (named >= 0) return columns[named];
    // A what-if that renames a column leaves it in its place.
    const plain = this.table.columns.filter((each) => !each.generated);
    const place = plain.indexOf(column);
    const sameShape = plain.length === image.columns.filter((each) => each.expression === undefined).length;
    return sameShape && !plain.some((each) => each.name === image.columns[place].name) ? columns[place] : undefined;
  }

  private openPart({ column, prefix, descending }: KeyPart): IndexPart {
    const { keys, keyOf } = this.column(column.ordinal).sortKeys(prefix);
    return { keys, keyOf, descending };
  }

  private openIndex(index: Index): SortedIndex {
    const parts: IndexPart[] = [];
    const part = (number: number): IndexPart => (parts[number] ??= this.openPart(index.extendedParts[number]));
    // Rows are in primary-key order, so a stable sort by the declared parts orders the appended ones too.
    const sort = (): Uint32Array =>
      sortRows(
        index.parts.map((_, number) => part(number)),
        this.rowCount,
      );
    const rowIds = this.store.sortedRows(orderOf(index.parts), sort);
    return new SortedIndex(rowIds, rowIds, part);
  }

  private openMultiValued(index: Index): SortedIndex {
    const { column } = index.parts.findLast((part) => part.column.visibility === 'hidden') ?? index.parts[0];
    const read = column.generated ? this.evaluator(column.generated.expr) : this.reader(column.ordinal);
    const { elements, rowIds } = arrayElements(column, this.rowCount, read);
    const parts = index.extendedParts.map((part): IndexPart => {
      if (part.column === column) return { ...elements.sortKeys(), descending: false };
      const opened = this.openPart(part);
      return { ...opened, keys: gather(opened.keys, rowIds) };
    });
    const entries = sortRows(parts, rowIds.length);
    return new SortedIndex(
      entries.map((entry) => rowIds[entry]),
      entries,
      (number) => parts[number],
    );
  }
}
