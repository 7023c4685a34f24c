import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Database, open, type RootDatabase } from 'lmdb';
import type { Logger } from 'pino';
import { type Config, ConfigError } from '../config.js';
import { type Commit, type Entry, idFloor, type Store, STORE_FORMAT, UNCOMMITTED_MS, type Usage } from './store.js';

const PLAN_WRITE_DELAY_MS = 100;
const SWEEP_INTERVAL_MS = 60_000;

export async function openLmdbStore(config: Config, log: Logger): Promise<Store> {
  let root: RootDatabase;
  try {
    root = open({ path: join(config.dataDir, 'store.mdb'), pageSize: 4096 });
  } catch (error) {
    throw new ConfigError(`The data directory ${config.dataDir} cannot be used: ${(error as Error).message}`);
  }
  const figures: Figures = root.openDB('figures', { encoding: 'json' });
  const format = figures.get('format');
  if (format === undefined) await figures.put('format', STORE_FORMAT);
  else if (format !== STORE_FORMAT) {
    await root.close();
    throw new ConfigError(`${config.dataDir} is in format ${format}, and this release reads format ${STORE_FORMAT}`);
  }
  return new LmdbStore(root, figures, config, log);
}

type Figures = Database<number, 'format' | keyof Usage>;

const planBytes = (key: string, text: string): number => key.length + Buffer.byteLength(text);

class LmdbStore implements Store {
  private readonly items: Database<Entry, [shelf: string, id: string]>;
  private readonly chunks: Database<Uint8Array, [blob: string, number: number]>;
  private readonly uncommitted: Database<true, string>;
  private readonly plans: Database<string, string>;
  /** Plans are answered first and written in batches. */
  private readonly unwritten = new Map<string, string>();
  private planTimer?: NodeJS.Timeout;
  private readonly sweeper = setInterval(() => void this.maintain(), SWEEP_INTERVAL_MS).unref();

  constructor(
    private readonly root: RootDatabase,
    private readonly figures: Figures,
    private readonly config: Config,
    private readonly log: Logger,
  ) {
    this.items = root.openDB('items', { encoding: 'json' });
    this.chunks = root.openDB('chunks', { encoding: 'binary' });
    this.uncommitted = root.openDB('uncommitted', { encoding: 'json' });
    this.plans = root.openDB('plans', { encoding: 'string' });
  }

  async writeChunk(blob: string, number: number, bytes: Uint8Array): Promise<void> {
    // On Node 20, lmdb silently stores the wrong bytes for a view of shared memory.
    const copy = Buffer.from(bytes);
    await Promise.all([this.uncommitted.put(blob, true), this.chunks.put([blob, number], copy)]);
  }

  async readChunk(blob: string, number: number): Promise<Uint8Array | undefined> {
    await nextTurn();
    return this.chunks.getBinary([blob, number]);
  }

  commit(shelf: string, id: string, entry: Entry): Promise<Commit> {
    return this.durably(() => {
      const fits = this.figure('storedBytes') + entry.bytes <= this.config.maxStoredBytes;
      const outcome = this.items.doesExist([shelf, id]) ? 'present' : fits ? 'stored' : 'full';
      if (outcome !== 'stored') {
        this.dropBlob(entry.blob);
        return outcome;
      }
      this.uncommitted.removeSync(entry.blob);
      this.items.putSync([shelf, id], entry);
      this.figures.putSync('storedBytes', this.figure('storedBytes') + entry.bytes);
      return outcome;
    });
  }

  async has(shelf: string, id: string): Promise<boolean> {
    return this.items.doesExist([shelf, id]);
  }

  async entry(shelf: string, id: string): Promise<Entry | undefined> {
    return this.items.get([shelf, id]);
  }

  async entries(shelf: string): Promise<Map<string, Entry>> {
    const range = this.items.getRange({ start: [shelf, ''], end: [shelf, '\uffff'] });
    return new Map(range.map(({ key, value }) => [key[1], value] as const));
  }

  remove(shelf: string, id: string): Promise<boolean> {
    return this.durably(() => {
      const entry = this.items.get([shelf, id]);
      if (!entry) return false;
      this.items.removeSync([shelf, id]);
      this.dropBlob(entry.blob);
      this.figures.putSync('storedBytes', this.figure('storedBytes') - entry.bytes);
      return true;
    });
  }

  async keepPlan(key: string, text: string): Promise<void> {
    this.unwritten.set(key, text);
    this.planTimer ??= setTimeout(() => void this.maintain(), PLAN_WRITE_DELAY_MS);
  }

  async plan(key: string): Promise<string | undefined> {
    return this.unwritten.get(key) ?? this.plans.get(key);
  }

  async usage(): Promise<Usage> {
    return { storedBytes: this.figure('storedBytes'), planBytes: this.figure('planBytes') };
  }

  async close(): Promise<void> {
    clearInterval(this.sweeper);
    await this.maintain();
    await this.root.close();
  }

  private figure(name: keyof Usage): number {
    return this.figures.get(name) ?? 0;
  }

  private async durably<Result>(change: () => Result): Promise<Result> {
    const result = await this.root.transaction(change);
    await this.root.flushed;
    return result;
  }

  private dropBlob(blob: string): void {
    const keys = Array.from(this.chunks.getKeys({ start: [blob, 0], end: [blob, Infinity] }));
    for (const key of keys) this.chunks.removeSync(key);
    this.uncommitted.removeSync(blob);
  }

  /** Writes the waiting plans, and clears away old plans and abandoned chunks. */
  private async maintain(): Promise<void> {
    clearTimeout(this.planTimer);
    this.planTimer = undefined;
    const batch = [...this.unwritten];
    try {
      await this.root.transaction(() => {
        this.writePlans(batch);
        const abandoned = Array.from(this.uncommitted.getKeys({ end: idFloor(Date.now() - UNCOMMITTED_MS) }));
        for (const blob of abandoned) this.dropBlob(blob);
      });
    } catch (error) {
      this.log.error({ err: error }, 'plans could not be stored');
    }
    for (const [key] of batch) this.unwritten.delete(key);
  }

  private writePlans(batch: readonly (readonly [string, string])[]): void {
    let bytes = this.figure('planBytes');
    for (const [key, text] of batch) {
      if (this.plans.doesExist(key)) continue;
      this.plans.putSync(key, text);
      bytes += planBytes(key, text);
    }
    const firstFresh = idFloor(Date.now() - this.config.planRetention);
    const dropped: string[] = [];
    for (const { key, value } of this.plans.getRange()) {
      if (key >= firstFresh && bytes <= this.config.maxPlanBytes) break;
      dropped.push(key);
      bytes -= planBytes(key, value);
    }
    for (const key of dropped) this.plans.removeSync(key);
    if (bytes !== this.figure('planBytes')) this.figures.putSync('planBytes', bytes);
  }
}
