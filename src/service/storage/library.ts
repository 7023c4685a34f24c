import { LRUCache } from 'lru-cache';
import type { Warning } from '../../support/warnings.js';
import type { Config } from '../config.js';
import { notFound } from '../problems.js';
import type { PlanRequest } from '../schemas/requests.js';
import type { Dataset } from '../schemas/responses.js';
import { type Entry, readContent, type Store, timeOrderedId, writeItem } from './store.js';

interface Summaries {
  catalog: { readonly database: string; readonly warnings: readonly Warning[] };
  dataset: Omit<Dataset, 'id'> & { readonly scriptId: string };
}

export type ItemKind = keyof Summaries;

/** A catalog or a dataset as it is stored. Its content is in shared memory. */
export interface Item<Kind extends ItemKind> {
  readonly id: string;
  /** A `Summary` as JSON, which is cheaper to hand to a worker. */
  readonly summary: string;
  readonly content: Uint8Array;
  readonly kind: Kind;
}

export type Summary<Kind extends ItemKind> = Summaries[Kind];

export const summaryOf = <Kind extends ItemKind>(item: Pick<Item<Kind>, 'kind' | 'summary'>): Summary<Kind> =>
  JSON.parse(item.summary);

/** Planning is deterministic, so this is all it takes to give a plan, or its trace, again. */
export interface KeptPlan {
  readonly request: PlanRequest;
  /** What NOW() gave. */
  readonly now: number;
}

const ID = /^[\da-f]{32}$/;
const MOST_CACHED_ITEMS = 1024;

const shelfOf = (namespace: string, kind: ItemKind): string => `${namespace}/${kind}`;

/** What each namespace has stored. Content is cached, yet the store is always asked whether an item still exists. */
export class Library {
  private readonly cache: LRUCache<string, Item<ItemKind>>;
  /** Requests that miss the cache together share one read, and so one copy. */
  private readonly reads = new Map<string, Promise<Item<ItemKind>>>();

  constructor(
    private readonly store: Store,
    private readonly config: Config,
  ) {
    this.cache = new LRUCache({
      max: MOST_CACHED_ITEMS,
      maxSize: Math.max(1, config.cacheMemory),
      sizeCalculation: ({ content }) => content.length,
    });
  }

  get cachedBytes(): number {
    return this.cache.calculatedSize;
  }

  add(namespace: string, item: Item<ItemKind>): Promise<void> {
    return writeItem(this.store, { ...item, shelf: shelfOf(namespace, item.kind) }, this.config);
  }

  async item<Kind extends ItemKind>(namespace: string, kind: Kind, id: string): Promise<Item<Kind>> {
    if (!ID.test(id) || !(await this.store.has(shelfOf(namespace, kind), id))) throw notFound(kind, id);
    return (this.cache.get(id) ?? (await this.readOnce(namespace, kind, id))) as Item<Kind>;
  }

  async summary<Kind extends ItemKind>(namespace: string, kind: Kind, id: string): Promise<Summary<Kind>> {
    return summaryOf({ kind, summary: (await this.entry(namespace, kind, id)).summary });
  }

  /** The oldest first. */
  async list<Kind extends ItemKind>(namespace: string, kind: Kind) {
    return [...(await this.store.entries(shelfOf(namespace, kind)))]
      .map(([id, { bytes, createdAt, summary }]) => ({ id, bytes, createdAt, summary: summaryOf({ kind, summary }) }))
      .sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));
  }

  /** A catalog's datasets go with it. */
  async remove(namespace: string, kind: ItemKind, id: string): Promise<void> {
    if (!ID.test(id)) throw notFound(kind, id);
    const datasets = kind === 'catalog' ? await this.list(namespace, 'dataset') : [];
    for (const dataset of datasets)
      if (dataset.summary.catalog === id) await this.discard(namespace, 'dataset', dataset.id);
    if (!(await this.discard(namespace, kind, id))) throw notFound(kind, id);
  }

  /** Gives the plan's id. */
  async keepPlan(namespace: string, plan: KeptPlan): Promise<string> {
    const id = timeOrderedId(plan.now);
    const text = JSON.stringify(plan);
    // One huge request must not push out everyone else's plans.
    if (text.length <= this.config.maxPlanBytes / 2) await this.store.keepPlan(`${id}/${namespace}`, text);
    return id;
  }

  async plan(namespace: string, id: string): Promise<KeptPlan> {
    const text = ID.test(id) ? await this.store.plan(`${id}/${namespace}`) : undefined;
    const plan: KeptPlan | undefined = text && JSON.parse(text);
    if (!plan || Date.now() - plan.now > this.config.planRetention) throw notFound('plan', id);
    return plan;
  }

  private discard(namespace: string, kind: ItemKind, id: string): Promise<boolean> {
    this.cache.delete(id);
    return this.store.remove(shelfOf(namespace, kind), id);
  }

  private async entry(namespace: string, kind: ItemKind, id: string): Promise<Entry> {
    const entry = ID.test(id) ? await this.store.entry(shelfOf(namespace, kind), id) : undefined;
    if (!entry) throw notFound(kind, id);
    return entry;
  }

  private readOnce(namespace: string, kind: ItemKind, id: string): Promise<Item<ItemKind>> {
    const key = `${namespace}/${id}`;
    const read = this.reads.get(key) ?? this.read(namespace, kind, id).finally(() => this.reads.delete(key));
    this.reads.set(key, read);
    return read;
  }

  private async read(namespace: string, kind: ItemKind, id: string): Promise<Item<ItemKind>> {
    const entry = await this.entry(namespace, kind, id);
    const content = await readContent(this.store, entry);
    if (!content) throw notFound(kind, id);
    const item = { kind, id, summary: entry.summary, content };
    this.cache.set(id, item);
    return item;
  }
}
