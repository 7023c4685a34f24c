// The entry point of a worker thread.
import { Piscina } from 'piscina';
import type { Config } from '../config.js';
import { Problem, reportOf } from '../problems.js';
import { JobContext } from './context.js';
import { JOBS } from './jobs.js';
import {
  CANCELLED,
  type Order,
  type Outcome,
  outOfTime,
  preciseNow,
  RUNNING,
  timeLimitOf,
  WAITING,
} from './protocol.js';

const config: Config = Piscina.workerData;

export default async function work({ name, input, state, queuedAt }: Order): Promise<Outcome> {
  Atomics.compareExchange(state, 0, WAITING, RUNNING);
  const deadline = performance.now() + timeLimitOf(name, config);
  const context = new JobContext(config, {
    memoryBytes: config.queryMemory,
    checkTime() {
      if (Atomics.load(state, 0) === CANCELLED) throw new Problem('cancelled', 'The work was cancelled');
      if (performance.now() > deadline) throw outOfTime(name, config);
    },
  });
  const { observations } = context;
  observations.phases.push(['queue', Math.max(0, preciseNow() - queuedAt)]);
  try {
    context.budget.checkTime();
    return { observations, output: await JOBS[name](input as never, context) };
  } catch (error) {
    const problem = reportOf(error);
    if (!problem) throw error;
    return { observations, problem };
  }
}
