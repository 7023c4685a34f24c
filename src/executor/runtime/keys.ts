import type { Evaluator } from '../../expressions/environment.js';
import { comparatorFor, type Comparator } from '../../values/compare.js';
import { converter, needsNoConversion } from '../../values/convert.js';
import type { Decimal } from '../../values/decimal.js';
import type { SqlType } from '../../values/types.js';
import type { Row, Value } from '../../values/value.js';

/** A compiled expression. */
export interface Field {
  readonly read: Evaluator;
  readonly type: SqlType;
}

export const typesOf = (fields: readonly Field[]): SqlType[] => fields.map((field) => field.type);

/** The field as a temporary table's column of type `to` holds it. A quotient loses its hidden digits there. */
export function storedAs({ read, type }: Field, to: SqlType = type): Field {
  const convert = converter(type, to);
  const converted = needsNoConversion(type, to) ? read : () => convert(read());
  if (to.kind !== 'decimal') return { read: converted, type: to };
  const rounded = (): Value => {
    const value = converted() as Decimal | null;
    return value === null || value.scale === to.scale ? value : value.round(to.scale);
  };
  return { read: rounded, type: to };
}

/** Reads the fields into one array, which the next call overwrites. */
export function rowReader(fields: readonly Field[]): () => Row {
  const readers = fields.map((field) => field.read);
  const row: Value[] = fields.map(() => null);
  return () => {
    for (let i = 0; i < readers.length; i++) row[i] = readers[i]();
    return row;
  };
}

/** Tells where the key of the current row departs from one remembered earlier. */
export class KeyTracker {
  private readonly readers: readonly Evaluator[];
  private readonly comparators: readonly Comparator[];
  private current: Value[];
  private remembered: Value[];
  private remembers = false;

  constructor(fields: readonly Field[]) {
    this.readers = fields.map((field) => field.read);
    this.comparators = fields.map((field) => comparatorFor(field.type));
    this.current = fields.map(() => null);
    this.remembered = fields.map(() => null);
  }

  /** Reads the current key. Gives how many leading parts are as remembered, or -1 if nothing is. */
  sharedParts(): number {
    const { readers, comparators, current, remembered } = this;
    for (let i = 0; i < readers.length; i++) current[i] = readers[i]();
    if (!this.remembers) return -1;
    let part = 0;
    for (; part < readers.length; part++) {
      if (current[part] !== remembered[part] && comparators[part](current[part], remembered[part]) !== 0) break;
    }
    return part;
  }

  /** Reads the current key, and tells whether it is the remembered one. */
  repeats(): boolean {
    return this.sharedParts() === this.readers.length;
  }

  /** Remembers the key read last. */
  remember(): void {
    const { current } = this;
    this.current = this.remembered;
    this.remembered = current;
    this.remembers = true;
  }

  /** Moves on to the current key, and tells whether it is a new one. */
  advance(): boolean {
    if (this.repeats()) return false;
    this.remember();
    return true;
  }

  forget(): void {
    this.remembers = false;
  }
}
