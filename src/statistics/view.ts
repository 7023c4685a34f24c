import type { Catalog, Table } from '../catalog/catalog.js';
import type { Settings } from '../settings/settings.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';
import { entryOf, type StatisticsDocument, type TableDocument } from './document.js';
import type { Measured } from './measured.js';
import type { RangeRows } from './pins.js';
import type { Statistics, TableStatistics } from './statistics.js';
import { TableFacts } from './table-facts.js';
import { TableView, type ViewContext } from './table-view.js';

/** A multiple of the tables' sizes: one for all, or by table name. */
export type Scale = number | Readonly<Record<string, number>>;

export interface StatisticsOptions {
  readonly document?: StatisticsDocument;
  /** The catalog that `document` describes, before any what-if. It tells changed indexes from those described. */
  readonly catalog?: Catalog;
  readonly measured?: Measured;
  readonly rangeRows?: readonly RangeRows[];
  readonly scale?: Scale;
  /** The fraction of every table and index that is in the buffer pool. */
  readonly cached?: number;
  readonly settings: Settings;
  readonly warnings: Warnings;
}

const LARGEST_SCALE = 1e9;
const NO_ENTRY: TableDocument = {};
const factsByEntry = new WeakMap<TableDocument, WeakMap<Table, TableFacts>>();

function factsFor(table: Table, entry: TableDocument): TableFacts {
  let byTable = factsByEntry.get(entry);
  if (!byTable) factsByEntry.set(entry, (byTable = new WeakMap()));
  let facts = byTable.get(table);
  if (!facts) byTable.set(table, (facts = new TableFacts(table, entry)));
  return facts;
}

function checkOptions({ scale, cached, catalog }: StatisticsOptions): void {
  if (cached !== undefined && !(cached >= 0 && cached <= 1))
    throw new InputError('cached must be a fraction from 0 to 1');
  if (scale === undefined) return;
  for (const factor of typeof scale === 'number' ? [scale] : Object.values(scale)) {
    if (!(factor > 0 && factor <= LARGEST_SCALE))
      throw new InputError(`scale must be above 0 and at most ${LARGEST_SCALE}`);
  }
  for (const name of typeof scale === 'number' ? [] : Object.keys(scale)) {
    if (catalog && !catalog.tables.has(name)) {
      throw new InputError(
        `scale names table '${name}', which the schema does not have${didYouMean(name, catalog.tables.keys())}`,
      );
    }
  }
}

/** The statistics as one request sees them. Only the tables that it asks about cost anything. */
export function statisticsFor(options: StatisticsOptions): Statistics {
  checkOptions(options);
  const { document, catalog, measured, rangeRows, scale = 1, cached, settings, warnings } = options;
  const context: ViewContext = {
    settings,
    warnings,
    cached,
    factorOf: (table) => (typeof scale === 'number' ? scale : (entryOf(scale, table) ?? 1)),
    rowsOf: (table) => entryOf(document?.tables, table)?.rows,
  };
  const wholeTables = new Map<Table, TableStatistics>();

  function view(table: Table, partitions?: readonly number[]): TableStatistics {
    const facts = factsFor(catalog?.tables.get(table.name) ?? table, entryOf(document?.tables, table.name) ?? NO_ENTRY);
    const pins = rangeRows?.filter((pin) => pin.table === table.name);
    return new TableView(table, partitions, { facts, measured: measured?.of(table), pins }, context);
  }

  return {
    of(table, partitions) {
      if (partitions && table.partitioning) return view(table, partitions);
      let statistics = wholeTables.get(table);
      if (!statistics) wholeTables.set(table, (statistics = view(table)));
      return statistics;
    },
  };
}
