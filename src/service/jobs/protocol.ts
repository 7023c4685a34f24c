// What passes between the pool and a worker.
import { LimitError } from '../../support/errors.js';
import { type Config, flagOf } from '../config.js';
import type { ProblemReport } from '../problems.js';
import type { Observations } from './context.js';
import type { JobName } from './jobs.js';

/** The values of a job's `state`. */
export const WAITING = 0;
export const RUNNING = 1;
export const CANCELLED = 2;

export interface Order {
  readonly name: JobName;
  readonly input: unknown;
  /** One number in shared memory, which both threads watch. */
  readonly state: Int32Array;
  /** Milliseconds since 1970. */
  readonly queuedAt: number;
}

export type Outcome = { readonly observations: Observations } & (
  { readonly output: unknown } | { readonly problem: ProblemReport }
);

const TIMEOUTS = {
  readBody: 'loadTimeout',
  createCatalog: 'loadTimeout',
  describeCatalog: 'loadTimeout',
  createDataset: 'loadTimeout',
  measureDataset: 'loadTimeout',
  plan: 'planTimeout',
  execute: 'executionTimeout',
  compare: 'adviceTimeout',
  advise: 'adviceTimeout',
} as const satisfies Record<JobName, keyof Config>;

export const timeLimitOf = (job: JobName, config: Config): number => config[TIMEOUTS[job]];

export const outOfTime = (job: JobName, config: Config): LimitError =>
  new LimitError(
    'time',
    `The work was stopped at the time limit of ${timeLimitOf(job, config) / 1000} s (${flagOf(TIMEOUTS[job])})`,
  );

export const preciseNow = (): number => performance.timeOrigin + performance.now();
