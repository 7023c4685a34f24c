import { buildCatalog, type ScriptLimits } from '../catalog/build.js';
import type { Catalog } from '../catalog/catalog.js';
import { type DatasetInput, type LoadedDataset, loadDataset, type LoadOptions } from '../dataset/load.js';
import { readStatistics, type StatisticsDocument } from '../statistics/document.js';
import { type Warning, Warnings } from '../support/warnings.js';

export interface SchemaSource {
  /** A dump, SHOW CREATE TABLE output or a run of migrations. */
  readonly schema: string;
  /** A statistics document, parsed or as JSON text. */
  readonly statistics?: unknown;
  readonly database?: string;
}

/** A catalog with its statistics. It never changes, and any number of queries may be planned on it. */
export interface Schema {
  readonly catalog: Catalog;
  readonly statistics?: StatisticsDocument;
  readonly warnings: readonly Warning[];
}

export function openSchema({ schema, statistics, database }: SchemaSource, limits: ScriptLimits = {}): Schema {
  const warnings = new Warnings();
  const catalog = buildCatalog(schema, { ...limits, database }, warnings);
  const document = statistics === undefined ? undefined : readStatistics(statistics, catalog, warnings);
  return { catalog, statistics: document, warnings: warnings.list() };
}

export interface OpenedDataset extends LoadedDataset {
  readonly warnings: readonly Warning[];
}

export function openDataset({ catalog }: Schema, input: DatasetInput, options: LoadOptions = {}): OpenedDataset {
  const warnings = new Warnings();
  return { ...loadDataset(catalog, input, options, warnings), warnings: warnings.list() };
}

export const loadSqlDataset = (schema: Schema, content: string | Uint8Array): OpenedDataset =>
  openDataset(schema, { format: 'sql', content });
