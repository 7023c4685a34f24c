// Fetches a bounded sample of a table's rows.
import type { Column, Table } from '../catalog/catalog.js';
import { printExpr } from '../expressions/print.js';
import type { Sample } from '../statistics/document.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import { isBlobLike } from '../values/type-info.js';
import type { Field, Server } from './server.js';

export interface RowSample {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Sample[])[];
  /**
   * `whole`: every row. `random`: rows picked in one scan. `runs`: short runs at even steps of the primary key.
   * `start`: rows picked from the start of the table, which say nothing of its primary key.
   */
  readonly method: 'whole' | 'random' | 'runs' | 'start';
}

/** A table is scanned only if it has at most this many times the rows wanted. */
const SCAN_FACTOR = 20;
const RUNS = 500;
const LONGEST_TEXT = 255;
/** Bounds the memory that a wide table's sample takes. */
const MOST_VALUES = 3_000_000;

function sampledColumns({ columns, indexes }: Table): Column[] {
  const isIndexed = (column: Column): boolean =>
    indexes.some(
      (index) => index.kind === 'btree' && !index.multiValued && index.parts.some((part) => part.column === column),
    );
  return columns.filter((column) => isIndexed(column) || (column.visibility !== 'hidden' && !isBlobLike(column.type)));
}

function selectItem({ name, type, visibility, generated }: Column): string {
  const sql =
    visibility === 'hidden' && generated ? printExpr(generated.expr, { format: 'bare' }) : quoteIdentifier(name);
  if (type.kind === 'bit') return `${sql} + 0`;
  return type.kind === 'string' && type.length > LONGEST_TEXT ? `LEFT(${sql}, ${LONGEST_TEXT})` : sql;
}

const asSample = (field: Field): Sample =>
  Buffer.isBuffer(field) ? `0x${field.toString('hex').toUpperCase()}` : field;

class Sampler {
  readonly columns: readonly Column[];
  private readonly from: string;
  private readonly deadline: number;

  constructor(
    private readonly server: Server,
    private readonly table: Table,
  ) {
    this.columns = sampledColumns(table);
    this.from = `FROM ${quoteIdentifier(table.name)} t`;
    this.deadline = performance.now() + (server.timeLimitSeconds || Infinity) * 1000;
  }

  async fetch(clauses: string): Promise<Sample[][]> {
    // The driver refuses a result column with a name such as `__proto__`.
    const items = this.columns.map((column, at) => `${selectItem(column)} AS c${at}`);
    const rows = await this.server.rows(`SELECT ${items.join(', ')} ${this.from} ${clauses}`);
    return rows.map((row) => row.map(asSample));
  }

  /** Undefined unless the primary key starts with an integer that has values enough. */
  async runs(wanted: number): Promise<Sample[][] | undefined> {
    const first = this.table.primaryKey?.parts[0].column;
    if (first?.type.kind !== 'integer') return undefined;
    const key = `t.${quoteIdentifier(first.name)}`;
    const [ends] = await this.server.rows(`SELECT MIN(${key}), MAX(${key}) ${this.from}`);
    const [low, high] = ends.map((end) => BigInt(String(end ?? 0)));
    const count = Math.min(RUNS, wanted);
    if (high - low < count) return undefined;
    const startOf = (run: number): bigint => low + ((high - low + 1n) * BigInt(run)) / BigInt(count);
    const runs: Sample[][][] = [];
    // In a scattered order, so that the runs fetched cover the whole table if time runs out.
    const order = Array.from({ length: count }, (_, run) => run).sort((a, b) => (a % 16) - (b % 16));
    for (const run of order) {
      if (performance.now() > this.deadline) break;
      const range = `${key} >= ${startOf(run)} AND ${key} < ${startOf(run + 1)}`;
      runs.push(await this.fetch(`WHERE ${range} ORDER BY ${key} LIMIT ${Math.ceil(wanted / count)}`));
    }
    // Keys in a few dense clusters leave most runs empty.
    return runs.filter((run) => run.length > 0).length * 10 >= runs.length ? runs.flat() : undefined;
  }

  /** The rows at both ends of each index, which a sample would miss, and which queries for recent rows ask about. */
  async ends(): Promise<Sample[][]> {
    const leading = this.table.indexes
      .filter(
        ({ kind, visible, parts }) => kind === 'btree' && visible && !parts[0].prefix && !parts[0].column.generated,
      )
      .map(
        ({ name, parts }) =>
          `FORCE INDEX (${quoteIdentifier(name)}) ORDER BY t.${quoteIdentifier(parts[0].column.name)}`,
      );
    const rows: Sample[][] = [];
    for (const order of leading)
      for (const direction of ['ASC', 'DESC']) rows.push(...(await this.fetch(`${order} ${direction} LIMIT 1`)));
    return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
  }
}

/** `statedRows` is InnoDB's estimate, which may be far out. Every statement has a LIMIT that holds even then. */
export async function sampleRows(server: Server, table: Table, statedRows: number, most: number): Promise<RowSample> {
  const sampler = new Sampler(server, table);
  const { columns } = sampler;
  if (columns.length === 0) return { columns, rows: [], method: 'whole' };
  const wanted = Math.min(most, Math.floor(MOST_VALUES / columns.length));
  const withEnds = async (rows: Sample[][], method: RowSample['method']): Promise<RowSample> => {
    const fetched = new Set(rows.map((row) => JSON.stringify(row)));
    const ends = (await sampler.ends()).filter((row) => !fetched.has(JSON.stringify(row)));
    return { columns, rows: [...rows, ...ends], method };
  };
  const atRandom = (share: number, limit: number) => sampler.fetch(`WHERE RAND(1) < ${share} LIMIT ${limit}`);

  if (statedRows <= SCAN_FACTOR * wanted) {
    const isSmall = statedRows <= wanted;
    const rows = isSmall ? await sampler.fetch(`LIMIT ${2 * wanted}`) : await atRandom(wanted / statedRows, 2 * wanted);
    if (rows.length < 2 * wanted) return isSmall ? { columns, rows, method: 'whole' } : withEnds(rows, 'random');
  }
  const runs = await sampler.runs(wanted);
  return runs ? withEnds(runs, 'runs') : withEnds(await atRandom(1 / SCAN_FACTOR, wanted), 'start');
}
