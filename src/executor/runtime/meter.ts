import type { Budget } from '../../support/budget.js';
import { LimitError } from '../../support/errors.js';
import type { Row, Value } from '../../values/value.js';

const STEPS_BETWEEN_CHECKS = 256;
const MEBIBYTE = 2 ** 20;

/** Holds one statement to its budget. */
export class Meter {
  private stepsLeft = STEPS_BETWEEN_CHECKS;
  private bytes = 0;

  constructor(private readonly budget: Budget) {}

  /** Called once for each row that a loop handles. */
  step(): void {
    if (--this.stepsLeft > 0) return;
    this.stepsLeft = STEPS_BETWEEN_CHECKS;
    this.budget.checkTime();
  }

  adjust(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes <= this.budget.memoryBytes) return;
    const limit = Number((this.budget.memoryBytes / MEBIBYTE).toPrecision(3));
    throw new LimitError(
      'memory',
      `The query needs more than its ${limit} MiB of memory for sorts, hash tables and temporary tables`,
    );
  }
}

/** The memory that one buffer holds, so that it can be given back at once. */
export class Allowance {
  private held = 0;

  constructor(private readonly meter: Meter) {}

  take(bytes: number): void {
    this.held += bytes;
    this.meter.adjust(bytes);
  }

  release(): void {
    this.meter.adjust(-this.held);
    this.held = 0;
  }
}

const SLOT_BYTES = 8;
const OBJECT_BYTES = 32;

/** Roughly what keeping the value costs. */
export function bytesOfValue(value: Value): number {
  if (value === null || typeof value === 'number') return SLOT_BYTES;
  return OBJECT_BYTES + (typeof value === 'string' ? value.length : SLOT_BYTES);
}

export function bytesOfRow(row: Row): number {
  let bytes = OBJECT_BYTES + SLOT_BYTES;
  for (const value of row) bytes += bytesOfValue(value);
  return bytes;
}
