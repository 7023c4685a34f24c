import type { Catalog } from '../../catalog/catalog.js';
import { openDataset as loadRows } from '../../core/open.js';
import { encodeImage } from '../../dataset/image.js';
import type { DataFile, DatasetInput } from '../../dataset/load.js';
import { computeStatistics } from '../../dataset/measure.js';
import { LimitError } from '../../support/errors.js';
import { Problem } from '../problems.js';
import type { LoadQuery } from '../schemas/requests.js';
import { contentId } from '../storage/catalog-record.js';
import type { Item, Summary } from '../storage/library.js';
import { shared } from '../storage/store.js';
import type { JobContext } from './context.js';
import { openCatalog, openDataset } from './opened.js';

export interface Upload {
  readonly catalog: Item<'catalog'>;
  readonly format: 'sql' | 'json' | 'csv' | 'multipart';
  readonly contentType: string;
  readonly body: Uint8Array;
  readonly options: LoadQuery;
}

export async function createDataset(upload: Upload, context: JobContext): Promise<Item<'dataset'>> {
  const { schema, scriptId } = openCatalog(upload.catalog, context);
  const input = await inputOf(upload, schema.catalog);
  const options = { ...upload.options, maxBytes: context.config.maxDatasetBytes, budget: context.budget };
  const { dataset, rowCounts, warnings } = context.timed('load', () =>
    refusingExcess(() => loadRows(schema, input, options)),
  );
  const content = encodeImage(dataset.image);
  const summary: Summary<'dataset'> = {
    catalog: upload.catalog.id,
    tables: Object.fromEntries([...rowCounts].map(([name, rows]) => [name, { rows }])),
    warnings: [...warnings],
    scriptId,
  };
  const id = contentId('dataset', upload.catalog.id, content);
  return { kind: 'dataset', id, summary: JSON.stringify(summary), content: shared(content) };
}

export function measureDataset(
  sources: { catalog: Item<'catalog'>; dataset: Item<'dataset'> },
  context: JobContext,
): string {
  const catalog = openCatalog(sources.catalog, context);
  const dataset = openDataset(sources.dataset, catalog, context);
  return context.json(context.timed('load', () => computeStatistics(catalog.schema.catalog, dataset)));
}

/** Data that is too large once unpacked is refused just as a body of that size is. */
function refusingExcess<Result>(load: () => Result): Result {
  try {
    return load();
  } catch (error) {
    if (!(error instanceof LimitError && error.limit === 'size')) throw error;
    throw new Problem('too-large', `${error.message} (--max-dataset-bytes)`, { limit: 'size' });
  }
}

async function inputOf({ format, body, contentType, options }: Upload, catalog: Catalog): Promise<DatasetInput> {
  if (format === 'sql' || format === 'json') return { format, content: body };
  if (format === 'multipart') return inputOfForm(await readForm(body, contentType), catalog);
  if (options.table !== undefined) return { format, files: [{ name: options.table, content: body }] };
  throw new Problem('invalid-request', "A CSV body needs the query parameter 'table'; several files go as multipart");
}

async function readForm(body: Uint8Array, contentType: string): Promise<FormData> {
  try {
    return await new Response(body, { headers: { 'content-type': contentType } }).formData();
  } catch {
    throw new Problem('invalid-request', 'The body is not valid multipart/form-data');
  }
}

/** A part's field name says which table it is for, or else its file name does. */
async function inputOfForm(form: FormData, catalog: Catalog): Promise<DatasetInput> {
  const tables = new Set([...catalog.tables.keys()].map((name) => name.toLowerCase()));
  const files: DataFile[] = [];
  for (const [field, part] of form) {
    const isTable = tables.has(field.toLowerCase());
    if (typeof part !== 'string') {
      files.push({ name: isTable ? field : part.name, content: new Uint8Array(await part.arrayBuffer()) });
    } else if (isTable) {
      files.push({ name: field, content: part });
    } else {
      throw new Problem(
        'invalid-request',
        `Unknown field '${field}': it is no table, and options go in the query string`,
      );
    }
  }
  if (files.length === 0) throw new Problem('invalid-request', 'The form holds no files');
  const format = files.length === 1 && /\.(sql|json)(\.gz)?$/i.exec(files[0].name)?.[1].toLowerCase();
  if (format === 'sql' || format === 'json') return { format, content: files[0].content };
  // In one order, so that the dataset's id does not depend on that of the parts.
  return { format: 'csv', files: files.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name)) };
}
