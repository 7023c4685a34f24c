import type { Actuals, Materialize, Operator } from '../../plan/operator.js';
import type { Run, Sink } from './scope.js';

export type Measured = Operator | Materialize;

export interface Measurement extends Actuals {
  /** A limit or a semijoin above stopped some loop before its last row. */
  readonly interrupted: boolean;
}

/** Counts and times operators for ANALYZE. An operator's time includes its inputs' and excludes its consumer's. */
export class Profiler {
  private readonly totals = new Map<Measured, Measurement>();

  constructor(private readonly clock: () => number) {}

  /** Of the operators that ran. */
  actuals(): Map<Measured, Measurement> {
    return new Map([...this.totals].filter(([, actuals]) => actuals.loops > 0));
  }

  measure(operator: Operator, sink: Sink, compile: (sink: Sink) => Run): Run {
    const { clock } = this;
    const totals = { loops: 0, rows: 0, firstRowMs: 0, totalMs: 0, interrupted: false };
    this.totals.set(operator, totals);
    let resumed = 0;
    let awaitsFirstRow = false;
    const pause = (): void => {
      const elapsed = clock() - resumed;
      totals.totalMs += elapsed;
      if (awaitsFirstRow) totals.firstRowMs += elapsed;
      awaitsFirstRow = false;
    };
    const run = compile(() => {
      pause();
      totals.rows++;
      const stop = sink();
      resumed = clock();
      return stop;
    });
    return () => {
      totals.loops++;
      awaitsFirstRow = true;
      resumed = clock();
      const stopped = run();
      pause();
      totals.interrupted ||= stopped;
      return stopped;
    };
  }

  /** `fill` gives the number of rows that it stored. */
  measureFill(materialize: Materialize, fill: () => number): () => number {
    const totals = { loops: 0, rows: 0, firstRowMs: 0, totalMs: 0, interrupted: false };
    this.totals.set(materialize, totals);
    return () => {
      const started = this.clock();
      const rows = fill();
      totals.loops++;
      totals.rows += rows;
      totals.firstRowMs = totals.totalMs += this.clock() - started;
      return rows;
    };
  }
}
