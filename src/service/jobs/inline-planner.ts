// Handing a request to a worker costs as much as planning a small query, so those are planned on the main thread.
// Whatever might hold it up is left to the workers, and so is any plan that turns out to need more than a moment.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Schema } from '../../core/open.js';
import { LimitError } from '../../support/errors.js';
import type { Config } from '../config.js';
import type { Metrics } from '../metrics.js';
import { readCatalog } from '../storage/catalog-record.js';
import type { Item } from '../storage/library.js';
import { Batch } from './batch.js';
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
const STALL_MS = 250;
/** After a stall everything goes to the workers for this many times as long, which bounds the share of stalled time. */
const PAUSE_FACTOR = 20;

const TOO_SLOW = new LimitError('time', 'The plan needs a worker');

export class InlinePlanner {
  /** Resolves to undefined for a catalog that only workers may use. */
  private readonly catalogs = new LRUCache<string, Promise<Schema | undefined>>({ max: 64, maxSize: CACHE_BYTES });
  private readonly batch = new Batch();
  private pausedUntil = 0;

  constructor(
    private readonly config: Config,
    private readonly metrics: Metrics,
  ) {}

  /** The answer as JSON, or undefined if the task is one for a worker. */
  async plan(catalog: Item<'catalog'>, task: PlanTask, connection: object): Promise<string | undefined> {
    if (this.config.inlineTime === 0 || performance.now() < this.pausedUntil) return undefined;
    if (catalog.content.length > MAX_CATALOG_BYTES || !isSmall(task.request)) return undefined;
    const schema = await this.schemaOf(catalog);
    return schema && this.batch.run(connection, () => this.planNow(schema, task));
  }

  private planNow(schema: Schema, task: PlanTask): string | undefined {
    if (performance.now() < this.pausedUntil) return undefined;
    const deadline = performance.now() + this.config.inlineTime;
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

  private schemaOf(item: Item<'catalog'>): Promise<Schema | undefined> {
    let schema = this.catalogs.get(item.id);
    if (!schema) {
      // If it cannot be opened, a worker will say why.
      schema = this.open(item).catch(() => undefined);
      this.catalogs.set(item.id, schema, { size: item.content.length });
    }
    return schema;
  }

  /** Opens a catalog a millisecond at a time, letting other requests through in between. */
  private async open({ id, content }: Item<'catalog'>): Promise<Schema | undefined> {
    const steps = readCatalog(content, { maxNesting: this.config.maxNesting });
    for (;;) {
      await nextTurn();
      const due = performance.now() + 1;
      let step = steps.next();
      while (!step.done && performance.now() < due) step = steps.next();
      const stalled = this.pauseAfterStall(due);
      if (step.done) return CALLS_AMPLIFIER.test(step.value.script) ? undefined : step.value.schema;
      if (stalled) {
        this.catalogs.delete(id);
        return undefined;
      }
    }
  }
}

function isSmall({ sql, whatIf, parameters, rangeRows, replayTrace, findings }: PlanTask['request']): boolean {
  if (findings || whatIf || replayTrace !== undefined) return false;
  if ((parameters?.length ?? 0) > MAX_PARAMETERS || (rangeRows?.length ?? 0) > MAX_PINS) return false;
  const length = (parameters ?? []).reduce<number>((sum, value) => sum + String(value).length, sql.length);
  return length <= MAX_SQL_LENGTH && !CALLS_AMPLIFIER.test(sql);
}
