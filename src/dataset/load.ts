import type { Catalog } from '../catalog/catalog.js';
import { UNLIMITED, type Budget } from '../support/budget.js';
import { InputError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import { DatasetBuilder } from './dataset-builder.js';
import { decodeText, DEFAULT_MAX_BYTES } from './decode.js';
import { datasetFromImage, type StoredDataset } from './image.js';
import { readCsv, type CsvOptions } from './readers/csv.js';
import { readJson } from './readers/json.js';
import { readDump } from './readers/sql.js';

export interface DataFile {
  /** The table's name, or a file name made from it. */
  readonly name: string;
  readonly content: Uint8Array | string;
}

export type DatasetInput =
  | { readonly format: 'sql' | 'json'; readonly content: Uint8Array | string }
  | { readonly format: 'csv'; readonly files: readonly DataFile[] };

export interface LoadOptions extends CsvOptions {
  readonly encoding?: string;
  /** The most that all files together may hold after decompression. */
  readonly maxBytes?: number;
  readonly budget?: Budget;
}

export interface LoadedDataset {
  readonly dataset: StoredDataset;
  /** For every table of the catalog. */
  readonly rowCounts: ReadonlyMap<string, number>;
}

function checkOptions({ dateOrder, decimalSeparator, delimiter }: LoadOptions): void {
  if (dateOrder !== undefined && !['dmy', 'mdy', 'ymd'].includes(dateOrder)) {
    throw new InputError("The option 'dateOrder' must be dmy, mdy or ymd");
  }
  if (decimalSeparator !== undefined && !['.', ','].includes(decimalSeparator)) {
    throw new InputError("The option 'decimalSeparator' must be '.' or ','");
  }
  if (delimiter !== undefined && !/^[^"\r\n]+$/.test(delimiter)) {
    throw new InputError("The option 'delimiter' must not be empty, or hold a quote or a line break");
  }
}

/** Reads rows for a catalog's tables. Any bad value or duplicate key fails the whole load. */
export function loadDataset(
  catalog: Catalog,
  input: DatasetInput,
  options: LoadOptions,
  warnings: Warnings,
): LoadedDataset {
  checkOptions(options);
  const { encoding, maxBytes = DEFAULT_MAX_BYTES, budget = UNLIMITED } = options;
  const builder = new DatasetBuilder(catalog, maxBytes, budget, warnings);
  const decoding = { encoding, maxBytes, warnings };
  if (input.format === 'csv') {
    let usedBytes = 0;
    for (const { name, content } of input.files) {
      const text = decodeText(content, { ...decoding, name, usedBytes });
      usedBytes += Buffer.byteLength(text);
      readCsv(name, text, builder, { ...options, delimiter: options.delimiter?.replace(/^(\\t|tab)$/, '\t') });
    }
  } else if (input.format === 'json') {
    readJson(decodeText(input.content, { ...decoding, name: 'The JSON data' }), builder, options);
  } else {
    readDump(input.content, builder, { ...decoding, name: 'The dump' });
  }
  const image = builder.finish();
  const rowCounts = new Map([...catalog.tables.keys()].map((name) => [name, 0]));
  for (const { name, rowCount } of image.tables) rowCounts.set(name, rowCount);
  return { dataset: datasetFromImage(image), rowCounts };
}
