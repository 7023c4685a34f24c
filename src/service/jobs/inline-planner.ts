// Handing a request to a worker costs as much as planning a small query, so those are planned on the main thread.
// Whatever might hold it up is left to the workers, and so is any plan that turns out to need more than a moment.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Schema } from '../../core/open.js';
import { LimitError } from '../../support/errors.js';
import type { Config } from '../config.js';
import type { Metrics } from '../metrics.js';
import { type OpenCatalog, readCatalog } from '../storage/catalog-record.js';
import type { Item } from '../storage/library.js';
import { JobContext } from './context.js';
import { type PlanTask, planToJson } from './planning.js';

const MAX_SQL_LENGTH = 8192;
const MAX_PARAMETERS = 256;
const MAX_PINS = 64;
const MAX_CATALOG_BYTES = 16 * 2 ** 20;
const CACHE_BYTES = 32 * 2 ** 20;

/** Time is not checked while a constant is evaluated, and these can make a few characters into megabytes of work. */
const AMPLIFIERS =
  'repeat|space|[lr]pad|replace|insert|regexp_\\w+|hex|to_base64|quote|json_quote|json_pretty|export_set|weight_string';
const CALLS_AMPLIFIER = new RegExp(`(?:^|[^a-z_])(?:(?:${AMPLIFIERS})\`?\\s*[(/*#-]|(?:regexp|rlike)\\b)`, 'i');

/** A stall this long is more than a garbage collection or a busy machine explains. */
const STALL_MS = 100;
/** After a stall everything goes to the workers for this many times as long, which bounds the share of stalled time. */
const PAUSE_FACTOR = 20;

const TOO_SLOW = new LimitError('time', 'The plan needs a worker');

export class InlinePlanner {
  /** `schema` is absent while the catalog is being opened, and for one that only workers may use. */
  private readonly catalogs = new LRUCache<string, { schema?: Schema }>({ max: 64, maxSize: CACHE_BYTES });
  private pausedUntil = 0;
  private opening = Promise.resolve();

  constructor(
    private readonly config: Config,
    private readonly metrics: Metrics,
  ) {}

  /** The answer as JSON, or undefined if the task is one for a worker. */
  plan(catalog: Item<'catalog'>, task: PlanTask): string | undefined {
    const start = performance.now();
    if (this.config.inlineTime === 0 || start < this.pausedUntil || !isSmall(task.request)) return undefined;
    const schema = this.schemaOf(catalog);
    if (!schema) return undefined;
    const deadline = start + this.config.inlineTime;
    const context = new JobContext(this.config, {
      memoryBytes: this.config.queryMemory,
      checkTime() {
        if (performance.now() > deadline) throw TOO_SLOW;
      },
    });
    try {
      const json = planToJson({ schema }, task, context);
      this.metrics.observeJob(context.observations, 'main');
      return json;
    } catch (error) {
      // A worker also has the larger stack.
      if (error === TOO_SLOW || error instanceof RangeError) return undefined;
      throw error;
    } finally {
      this.pauseAfterStall(deadline);
    }
  }

  /** Gives whether there has been a stall since `due`. */
  private pauseAfterStall(due: number): boolean {
    const now = performance.now();
    if (now - due < STALL_MS) return false;
    this.pausedUntil = now + (now - due) * PAUSE_FACTOR;
    return true;
  }

  private schemaOf({ id, content }: Item<'catalog'>): Schema | undefined {
    const known = this.catalogs.get(id);
    if (known || content.length > MAX_CATALOG_BYTES) return known?.schema;
    const entry: { schema?: Schema } = {};
    this.catalogs.set(id, entry, { size: content.length });
    this.opening = this.opening.then(async () => {
      // If it cannot be opened, the workers will say why.
      const opened = await this.open(content).catch(() => undefined);
      if (opened === 'stalled') this.catalogs.delete(id);
      else if (opened && !CALLS_AMPLIFIER.test(opened.script)) entry.schema = opened.schema;
    });
    return undefined;
  }

  /** Opens a catalog a statement at a time, letting requests through in between. */
  private async open(record: Uint8Array): Promise<OpenCatalog | 'stalled'> {
    const steps = readCatalog(record, { maxNesting: this.config.maxNesting });
    for (;;) {
      await nextTurn();
      const due = performance.now() + 1;
      let step = steps.next();
      while (!step.done && performance.now() < due) step = steps.next();
      const stalled = this.pauseAfterStall(due);
      if (step.done) return step.value;
      if (stalled) return 'stalled';
    }
  }
}

function isSmall({ sql, whatIf, parameters, rangeRows, replayTrace, findings }: PlanTask['request']): boolean {
  if (findings || whatIf || replayTrace !== undefined) return false;
  if ((parameters?.length ?? 0) > MAX_PARAMETERS || (rangeRows?.length ?? 0) > MAX_PINS) return false;
  const length = (parameters ?? []).reduce<number>((sum, value) => sum + String(value).length, sql.length);
  return length <= MAX_SQL_LENGTH && !CALLS_AMPLIFIER.test(sql);
}
