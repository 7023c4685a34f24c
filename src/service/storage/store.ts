import { randomUUID } from 'node:crypto';
import type { Config } from '../config.js';
import { Problem, sizeLimit } from '../problems.js';

/** Raised whenever a release can no longer read what an earlier one stored. */
export const STORE_FORMAT = 1;

/** Content moves in pieces, so that a large dataset holds up neither the event loop nor the store. */
const CHUNK_BYTES = 4 * 2 ** 20;

/** What the store knows about an item without reading its content. */
export interface Entry {
  /** Names this copy of the content, so that two writers of one item cannot mix their chunks. */
  readonly blob: string;
  readonly chunks: number;
  readonly bytes: number;
  readonly createdAt: string;
  /** The caller's own description, as JSON. */
  readonly summary: string;
}

export interface Usage {
  readonly storedBytes: number;
  readonly planBytes: number;
}

export type Commit = 'stored' | 'present' | 'full';

/** Unchanging items, on named shelves, and plans, which expire. */
export interface Store {
  /** Chunks that no entry comes to refer to are cleared away after `UNCOMMITTED_MS`. */
  writeChunk(blob: string, number: number, bytes: Uint8Array): Promise<void>;
  readChunk(blob: string, number: number): Promise<Uint8Array | undefined>;
  /** Atomic, and durable once it resolves. Unless the entry is `stored`, its chunks are dropped. */
  commit(shelf: string, id: string, entry: Entry): Promise<Commit>;
  has(shelf: string, id: string): Promise<boolean>;
  entry(shelf: string, id: string): Promise<Entry | undefined>;
  entries(shelf: string): Promise<Map<string, Entry>>;
  /** Gives whether it was there. */
  remove(shelf: string, id: string): Promise<boolean>;
  /** `key` starts with a `timeOrderedId`. Once this resolves, every replica finds the plan. */
  keepPlan(key: string, text: string): Promise<void>;
  plan(key: string): Promise<string | undefined>;
  /** Fails if the store cannot be reached. */
  usage(): Promise<Usage>;
  close(): Promise<void>;
}

export const UNCOMMITTED_MS = 3_600_000;

/** Sorts before every id made at `time` or later. */
export const idFloor = (time: number): string => Math.max(0, time).toString(16).padStart(12, '0');

/** 32 hex digits: the time, and 80 random bits. */
export function timeOrderedId(time: number): string {
  const random = randomUUID();
  return idFloor(time) + random.slice(0, 8) + random.slice(24);
}

export async function writeItem(
  store: Store,
  item: { shelf: string; id: string; summary: string; content: Uint8Array },
  config: Config,
): Promise<void> {
  const { shelf, id, summary, content } = item;
  if (await store.has(shelf, id)) return;
  const now = Date.now();
  const entry: Entry = {
    blob: timeOrderedId(now),
    chunks: Math.ceil(content.length / CHUNK_BYTES),
    bytes: content.length,
    createdAt: new Date(now).toISOString(),
    summary,
  };
  if ((await store.usage()).storedBytes + entry.bytes <= config.maxStoredBytes) {
    for (let at = 0; at < entry.chunks; at++) {
      await store.writeChunk(entry.blob, at, content.subarray(at * CHUNK_BYTES, (at + 1) * CHUNK_BYTES));
    }
    if ((await store.commit(shelf, id, entry)) !== 'full') return;
  }
  const detail = `Storing this would pass ${sizeLimit(config, 'maxStoredBytes')}; delete catalogs or datasets first`;
  throw new Problem('storage-full', detail, { limit: 'size' });
}

/** A copy that passes between threads at no cost. */
export function shared(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

/** The content, in memory that all threads share. Undefined if the item was removed meanwhile. */
export async function readContent(store: Store, { blob, chunks, bytes }: Entry): Promise<Uint8Array | undefined> {
  const content = new Uint8Array(new SharedArrayBuffer(bytes));
  for (let at = 0, offset = 0; at < chunks; at++) {
    const chunk = await store.readChunk(blob, at);
    if (!chunk) return undefined;
    content.set(chunk, offset);
    offset += chunk.length;
  }
  return content;
}
