import type { Budget } from '../../support/budget.js';
import type { Config } from '../config.js';

export type Phase = 'queue' | 'open' | 'load' | 'plan' | 'explain' | 'execute' | 'advise' | 'serialize';

/** What a job tells the metrics. */
export interface Observations {
  readonly phases: [phase: Phase, milliseconds: number][];
  readonly accessTypes: string[];
}

/** What a job has to work with, on whichever thread it runs. */
export class JobContext {
  readonly observations: Observations = { phases: [], accessTypes: [] };

  constructor(
    readonly config: Config,
    readonly budget: Budget,
  ) {}

  get limits() {
    return { budget: this.budget, maxNesting: this.config.maxNesting };
  }

  timed<Result>(phase: Phase, work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.observations.phases.push([phase, performance.now() - start]);
    return result;
  }

  json(answer: unknown): string {
    return this.timed('serialize', () => JSON.stringify(answer));
  }
}
