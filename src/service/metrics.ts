// Every label takes its values from a fixed set: route patterns, phases, access types and problem codes.
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Observations } from './jobs/context.js';
import type { ProblemCode } from './problems.js';
import type { Usage } from './storage/store.js';

const BUCKETS = [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.05, 0.25, 1, 5, 30];

/** These gauges are named like counters, which promtool refuses. */
const MISNAMED = ['nodejs_active_handles_total', 'nodejs_active_requests_total', 'nodejs_active_resources_total'];

/** What is read at the moment of a scrape. */
export interface Readings {
  readonly threads: number;
  readonly running: number;
  readonly waiting: number;
  readonly cachedBytes: number;
  /** Absent while the store cannot be reached. */
  readonly usage?: Usage;
}

export class Metrics {
  private readonly registry = new Registry();
  private readonly requests = this.counter('http_requests_total', 'Requests answered', ['route', 'method', 'status']);
  private readonly latency = this.histogram('http_request_duration_seconds', 'Time to answer', ['route']);
  private readonly phases = this.histogram('phase_duration_seconds', 'Time spent in each phase of the work', ['phase']);
  private readonly accessTypes = this.counter('access_types_total', 'Access types chosen by plans', ['type']);
  private readonly problems = this.counter('errors_total', 'Requests answered with a problem', ['code']);
  private readonly jobs = this.counter('jobs_total', 'Jobs done, by the thread that did them', ['thread']);
  private readonly lostWorkers = this.counter('workers_replaced_total', 'Workers that had to be ended', ['reason']);
  private readonly threads = this.gauge('workers', 'Worker threads');
  private readonly running = this.gauge('workers_busy', 'Worker threads that have a job');
  private readonly waiting = this.gauge('queue_length', 'Jobs that wait for a worker');
  private readonly cachedBytes = this.gauge('cache_bytes', 'Catalogs and datasets held in memory');
  private readonly storeUp = this.gauge('store_up', 'Whether the store answers');
  private readonly storedBytes = this.gauge('store_bytes', 'Catalogs and datasets in the store');
  private readonly planBytes = this.gauge('store_plan_bytes', 'Plans in the store');

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    for (const name of MISNAMED) this.registry.removeSingleMetric(name);
  }

  get contentType(): string {
    return this.registry.contentType;
  }

  observeRequest(route: string, method: string, status: number, milliseconds: number): void {
    this.requests.inc({ route, method, status });
    this.latency.observe({ route }, milliseconds / 1000);
  }

  observeJob({ phases, accessTypes }: Observations, thread: 'main' | 'worker'): void {
    this.jobs.inc({ thread });
    for (const [phase, milliseconds] of phases) this.phases.observe({ phase }, milliseconds / 1000);
    for (const type of accessTypes) this.accessTypes.inc({ type });
  }

  countProblem(code: ProblemCode): void {
    this.problems.inc({ code });
  }

  countLostWorker(reason: 'deadline' | 'cancelled' | 'memory'): void {
    this.lostWorkers.inc({ reason });
  }

  scrape(readings: Readings): Promise<string> {
    this.threads.set(readings.threads);
    this.running.set(readings.running);
    this.waiting.set(readings.waiting);
    this.cachedBytes.set(readings.cachedBytes);
    this.storeUp.set(readings.usage ? 1 : 0);
    if (readings.usage) {
      this.storedBytes.set(readings.usage.storedBytes);
      this.planBytes.set(readings.usage.planBytes);
    }
    return this.registry.metrics();
  }

  private counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `dryplan_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram<Label extends string>(name: string, help: string, labelNames: Label[]): Histogram<Label> {
    return new Histogram({ name: `dryplan_${name}`, help, labelNames, buckets: BUCKETS, registers: [this.registry] });
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name: `dryplan_${name}`, help, registers: [this.registry] });
  }
}
