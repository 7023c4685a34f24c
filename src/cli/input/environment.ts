// Turns the shared flags into a schema, a dataset and a scenario.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openScenario } from '../../advisor/assess.js';
import type { ComparisonSide } from '../../advisor/compare.js';
import { openDataset, openSchema, type Schema } from '../../core/open.js';
import type { Dataset } from '../../dataset/dataset.js';
import type { DatasetInput } from '../../dataset/load.js';
import { InputError } from '../../support/errors.js';
import { joinSources, withinSources } from '../failure.js';
import { printWarnings } from '../output/terminal.js';
import { expandFolders, readBytes, readScripts, readSource } from './files.js';
import type { SharedFlags } from './options.js';

export const SCHEMA_FILE = 'schema.sql';
export const STATISTICS_FILE = 'statistics.json';

export function statisticsPath({ statistics, schema = [SCHEMA_FILE] }: SharedFlags): string | undefined {
  const beside = join(dirname(schema[0]), STATISTICS_FILE);
  return statistics ?? (existsSync(beside) ? beside : undefined);
}

export function readSchema(flags: SharedFlags): Schema {
  if (!flags.schema && !existsSync(SCHEMA_FILE))
    throw new InputError(
      `There is no ${SCHEMA_FILE} here. Name the schema with --schema, or write one with dryplan capture`,
    );
  const scripts = readScripts(flags.schema ?? [SCHEMA_FILE], flags.encoding);
  const path = statisticsPath(flags);
  const statistics = path === undefined ? undefined : readSource(path, flags.encoding).text;
  const schema = withinSources(scripts, () =>
    openSchema({ schema: joinSources(scripts), statistics, database: flags.database }),
  );
  if (schema.catalog.tables.size === 0)
    throw new InputError(`There is no table in ${scripts.map(({ name }) => name).join(', ')}`);
  printWarnings(schema.warnings);
  return schema;
}

function datasetInput(paths: readonly string[]): DatasetInput {
  const files = expandFolders(paths, /\.[ct]sv(\.gz)?$/i);
  const isNamed = (pattern: RegExp) => (path: string) => pattern.test(path.replace(/\.gz$/i, ''));
  if (files.every(isNamed(/\.([ct]sv|txt)$/i)))
    return { format: 'csv', files: files.map((path) => ({ name: basename(path), content: readBytes(path) })) };
  if (files.length > 1) throw new InputError('--data takes one dump, one JSON file, or any number of CSV files');
  return { format: isNamed(/\.json$/i)(files[0]) ? 'json' : 'sql', content: readBytes(files[0]) };
}

export function readDataset(schema: Schema, flags: SharedFlags): Dataset | undefined {
  const { data, encoding, delimiter, nullText, dateOrder, decimalSeparator } = flags;
  if (!data) return undefined;
  const options = { encoding, delimiter, nullText, dateOrder, decimalSeparator };
  const { dataset, warnings } = openDataset(schema, datasetInput(data), options);
  printWarnings(warnings);
  return dataset;
}

/** The what-if is tried here, so that an error in it is traced to its file. */
export function sideFor(schema: Schema, dataset: Dataset | undefined, flags: SharedFlags): ComparisonSide {
  const { set: settings, scale, cached, migration = [], whatIf = [] } = flags;
  const ddl = [...readScripts(migration, flags.encoding), ...whatIf.map((text) => ({ name: '--what-if', text }))];
  openScenario(schema, { settings, scale, cached }, {});
  const scenario = { settings, scale, cached, whatIf: joinSources(ddl) };
  withinSources(ddl, () => openScenario(schema, scenario, {}));
  return { schema, dataset, ...scenario };
}

export function readSide(flags: SharedFlags): ComparisonSide {
  const schema = readSchema(flags);
  return sideFor(schema, readDataset(schema, flags), flags);
}
