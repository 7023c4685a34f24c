// Operators hand each other no tuples. What is current lives in registers, each holding one row id,
// and an operator that buffers keeps just those ids.
import type { Value } from '../../values/value.js';
import { IntList } from './int-list.js';
import { Allowance, bytesOfValue, type Meter } from './meter.js';

/** The row id of a NULL-complemented relation. */
export const NO_ROW = -1;

export class Register {
  row = NO_ROW;
  /** Some buffer may restore an earlier row id, so the rows behind them must be kept. */
  retained = false;
}

export function nullComplement(registers: readonly Register[]): void {
  for (const register of registers) register.row = NO_ROW;
}

/** The register of a computed value, such as an aggregate's. */
export class ValueRegister extends Register {
  private values: Value[] = [];
  private readonly allowance: Allowance;

  constructor(meter: Meter) {
    super();
    this.allowance = new Allowance(meter);
  }

  readonly read = (): Value => (this.row === NO_ROW ? null : this.values[this.row]);

  set(value: Value): void {
    if (this.retained) this.allowance.take(bytesOfValue(value));
    this.row = this.retained ? this.values.length : 0;
    this.values[this.row] = value;
  }

  clear(): void {
    this.row = NO_ROW;
    if (!this.retained) return;
    this.values = [];
    this.allowance.release();
  }
}

/** Remembers combinations of current rows, numbered from 0. */
export class Snapshots {
  count = 0;
  private readonly rowIds: IntList;

  constructor(
    private readonly registers: readonly Register[],
    meter: Meter,
  ) {
    this.rowIds = new IntList(meter);
    for (const register of registers) register.retained = true;
  }

  save(): number {
    const { registers, rowIds } = this;
    for (let i = 0; i < registers.length; i++) rowIds.push(registers[i].row);
    return this.count++;
  }

  restore(snapshot: number): void {
    const { registers } = this;
    const { items } = this.rowIds;
    const start = snapshot * registers.length;
    for (let i = 0; i < registers.length; i++) registers[i].row = items[start + i];
  }

  clear(): void {
    this.count = 0;
    this.rowIds.clear();
  }

  /** Forgets all but the given snapshots, which are numbered afresh in that order. */
  keep(snapshots: readonly number[]): void {
    const width = this.registers.length;
    const before = this.rowIds.view().slice();
    this.clear();
    for (const snapshot of snapshots) for (let i = 0; i < width; i++) this.rowIds.push(before[snapshot * width + i]);
    this.count = snapshots.length;
  }
}

/** Remembers one combination of current rows. */
export class Bookmark {
  private readonly rowIds: number[];

  constructor(private readonly registers: readonly Register[]) {
    this.rowIds = registers.map(() => NO_ROW);
    for (const register of registers) register.retained = true;
  }

  save(): void {
    const { registers, rowIds } = this;
    for (let i = 0; i < registers.length; i++) rowIds[i] = registers[i].row;
  }

  restore(): void {
    const { registers, rowIds } = this;
    for (let i = 0; i < registers.length; i++) registers[i].row = rowIds[i];
  }
}
