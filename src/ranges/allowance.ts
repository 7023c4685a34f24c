import type { Budget } from '../support/budget.js';

/** Deriving ranges was given up because they would take too much room. */
export class RangesTooLarge extends Error {}

const STEPS_BETWEEN_TIME_CHECKS = 16_384;
/** Conditions such as an AND of many two-column ORs multiply out, whatever the memory limit says. */
const MAX_STEPS = 12_000_000;

/** What deriving one table's ranges may use. */
export class Allowance {
  private steps = 0;
  private bytesLeft: number;

  /** `maxBytes` is `range_optimizer_max_mem_size`, where 0 means no limit. */
  constructor(
    maxBytes: number,
    private readonly budget: Budget,
  ) {
    this.bytesLeft = maxBytes || Infinity;
  }

  /** Charges what MySQL would allocate. */
  take(bytes: number): void {
    this.bytesLeft -= bytes;
    if (this.bytesLeft < 0) throw new RangesTooLarge();
  }

  step(): void {
    if (++this.steps % STEPS_BETWEEN_TIME_CHECKS !== 0) return;
    this.budget.checkTime();
    if (this.steps > MAX_STEPS) throw new RangesTooLarge();
  }
}
