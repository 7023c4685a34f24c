import { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { Piscina } from 'piscina';
import { LimitError } from '../../support/errors.js';
import { type Config, formatBytes } from '../config.js';
import type { Metrics } from '../metrics.js';
import { Problem } from '../problems.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';
import { CANCELLED, type Order, type Outcome, outOfTime, preciseNow, timeLimitOf, WAITING } from './protocol.js';

const WATCH_INTERVAL_MS = 100;
/** How long a job has to stop by itself, which keeps its worker and that worker's caches. */
const GRACE_MS = 750;
/** A job waits for a worker as long as it may run, and at least this long. */
const MIN_WAIT_MS = 10_000;
const IDLE_WORKER_MS = 120_000;
const STACK_MEGABYTES = 8;

/** A job that has not ended. Emitting `abort` takes it from the queue, or ends its worker. */
class Ticket extends EventEmitter {
  readonly state = new Int32Array(new SharedArrayBuffer(4));
  readonly queuedAt = preciseNow();
  startedAt?: number;
  cancelledAt?: number;
  private cancelledWhileWaiting = false;
  /** Why it was aborted. */
  reason?: Error;

  constructor(readonly name: JobName) {
    super();
  }

  get isWaiting(): boolean {
    return this.cancelledWhileWaiting || Atomics.load(this.state, 0) === WAITING;
  }

  abort(reason: Error): void {
    this.reason ??= reason;
    this.emit('abort');
  }

  cancel(): void {
    this.cancelledAt = preciseNow();
    this.cancelledWhileWaiting = Atomics.exchange(this.state, 0, CANCELLED) === WAITING;
  }
}

const clientLeft = (): Problem => new Problem('cancelled', 'The client closed the connection');

/** Runs jobs in worker threads, which start on demand. Each job has a deadline, and ends when its client leaves. */
export class WorkerPool {
  private readonly piscina: Piscina<Order, Outcome>;
  private readonly tickets = new Set<Ticket>();
  private readonly watcher = setInterval(() => this.watch(), WATCH_INTERVAL_MS).unref();

  constructor(
    workerFile: URL,
    private readonly config: Config,
    private readonly metrics: Metrics,
    log: Logger,
  ) {
    this.piscina = new Piscina({
      filename: workerFile.href,
      workerData: { ...config, apiKeys: [], redisUrl: '' },
      minThreads: 0,
      maxThreads: config.workers,
      idleTimeout: IDLE_WORKER_MS,
      recordTiming: false,
      stricterFIFO: true,
      resourceLimits: {
        maxOldGenerationSizeMb: Math.ceil(config.workerMemory / 2 ** 20),
        stackSizeMb: STACK_MEGABYTES,
      },
    });
    this.piscina.on('error', (error) => log.error({ err: error }, 'a worker failed between jobs'));
  }

  get load(): { threads: number; running: number; waiting: number } {
    const waiting = [...this.tickets].filter((ticket) => ticket.isWaiting).length;
    return { threads: this.piscina.threads.length, running: this.tickets.size - waiting, waiting };
  }

  /** `moved` is memory of `input` that passes to the worker without a copy, and cannot be used here afterwards. */
  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    client: ServerResponse,
    moved?: ArrayBuffer,
  ): Promise<JobOutput<Name>> {
    if (client.destroyed) throw clientLeft();
    if (this.tickets.size >= this.config.workers + this.config.maxQueue) {
      throw new Problem(
        'busy',
        `All workers are busy, and the queue is at its limit of ${this.config.maxQueue} (--max-queue)`,
      );
    }
    const ticket = new Ticket(name);
    const cancel = () => ticket.cancel();
    this.tickets.add(ticket);
    client.once('close', cancel);
    let outcome: Outcome;
    try {
      const order = { name, input, state: ticket.state, queuedAt: ticket.queuedAt };
      outcome = await this.piscina.run(order, { signal: ticket, transferList: moved ? [moved] : [] });
    } catch (error) {
      throw ticket.reason ?? this.explainFailure(error);
    } finally {
      this.tickets.delete(ticket);
      client.off('close', cancel);
    }
    this.metrics.observeJob(outcome.observations, 'worker');
    if ('output' in outcome) return outcome.output as JobOutput<Name>;
    throw new Problem(outcome.problem.code, outcome.problem.detail, outcome.problem.fields);
  }

  async close(): Promise<void> {
    clearInterval(this.watcher);
    for (const ticket of this.tickets) ticket.abort(new Problem('unavailable', 'The service is shutting down'));
    await this.piscina.destroy();
  }

  private explainFailure(error: unknown): unknown {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
    this.metrics.countLostWorker('memory');
    return new LimitError(
      'memory',
      `The work needs more than the limit of ${formatBytes(this.config.workerMemory)} of memory (--worker-memory)`,
    );
  }

  private watch(): void {
    const now = preciseNow();
    for (const ticket of this.tickets) {
      if (ticket.isWaiting) this.watchWaiting(ticket, now);
      else this.watchRunning(ticket, now);
    }
  }

  private watchWaiting(ticket: Ticket, now: number): void {
    // A job may be on its way to a worker, which an abort would end. That worker drops it within a moment.
    if (now - (ticket.cancelledAt ?? now) > WATCH_INTERVAL_MS) ticket.abort(clientLeft());
    else if (now - ticket.queuedAt > Math.max(timeLimitOf(ticket.name, this.config), MIN_WAIT_MS)) {
      ticket.abort(new Problem('busy', 'No worker became free in time'));
    }
  }

  /** Ends the worker of a job that has not stopped by itself. */
  private watchRunning(ticket: Ticket, now: number): void {
    const { name, cancelledAt } = ticket;
    ticket.startedAt ??= now;
    if (now < (cancelledAt ?? ticket.startedAt + timeLimitOf(name, this.config)) + GRACE_MS) return;
    this.metrics.countLostWorker(cancelledAt ? 'cancelled' : 'deadline');
    ticket.abort(cancelledAt ? clientLeft() : outOfTime(name, this.config));
  }
}
