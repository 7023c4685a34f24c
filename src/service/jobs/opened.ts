// The catalogs and datasets that this worker has open.
import { LRUCache } from 'lru-cache';
import { openSchema, type Schema } from '../../core/open.js';
import { datasetFromImage, decodeImage, type StoredDataset } from '../../dataset/image.js';
import { InputError } from '../../support/errors.js';
import { finish } from '../../support/steps.js';
import type { CatalogSource } from '../schemas/requests.js';
import { contentId, type OpenCatalog, readCatalog } from '../storage/catalog-record.js';
import { type Item, summaryOf } from '../storage/library.js';
import type { JobContext } from './context.js';

/** What a query is planned against, in a form that a worker can be sent. */
export interface Sources {
  readonly catalog: Item<'catalog'> | CatalogSource;
  readonly dataset?: Item<'dataset'>;
}

export interface Opened {
  readonly schema: Schema;
  readonly dataset?: StoredDataset;
}

/** Counted in bytes of source; the objects take about ten times as much. */
const CATALOG_CACHE_BYTES = 32 * 2 ** 20;
const MOST_CACHED = 64;

const catalogs = new LRUCache<string, OpenCatalog>({ max: MOST_CACHED, maxSize: CATALOG_CACHE_BYTES });
let datasets: LRUCache<string, StoredDataset> | undefined;

function remembered<Value extends object>(
  cache: LRUCache<string, Value>,
  id: string,
  size: number,
  context: JobContext,
  open: () => Value,
): Value {
  const value = cache.get(id) ?? context.timed('open', open);
  cache.set(id, value, { size: Math.max(1, size) });
  return value;
}

export function openCatalog(source: Sources['catalog'], context: JobContext): OpenCatalog {
  if ('id' in source) {
    const { id, content } = source;
    return remembered(catalogs, id, content.length, context, () => finish(readCatalog(content, context.limits)));
  }
  const text = JSON.stringify(source);
  return remembered(catalogs, contentId('inline', text), text.length, context, () => ({
    schema: openSchema(source, context.limits),
    script: source.schema,
    scriptId: contentId(source.schema),
  }));
}

export function openDataset(item: Item<'dataset'>, catalog: OpenCatalog, context: JobContext): StoredDataset {
  const summary = summaryOf(item);
  if (summary.scriptId !== catalog.scriptId) {
    throw new InputError(
      `The dataset was loaded for the catalog ${summary.catalog}, which has another schema; use that one, with a whatIf for any changes`,
    );
  }
  datasets ??= new LRUCache({ max: MOST_CACHED, maxSize: Math.max(1, context.config.cacheMemory) });
  return remembered(datasets, item.id, item.content.length, context, () => datasetFromImage(decodeImage(item.content)));
}

export function openSources(sources: Sources, context: JobContext): Opened {
  const catalog = openCatalog(sources.catalog, context);
  return { schema: catalog.schema, dataset: sources.dataset && openDataset(sources.dataset, catalog, context) };
}
