// Writes a document shaped like information_schema.OPTIMIZER_TRACE. Callers hold `TraceObject | undefined`
// and write `trace?.set({ … })`, so that with no trace asked for, nothing is computed or allocated.

export type TraceValue = string | number | boolean | null | readonly TraceValue[] | TraceFields;

export interface TraceFields {
  [key: string]: TraceValue | undefined;
}

const BYTES_PER_SCALAR = 8;

/** What is left of `optimizer_trace_max_mem_size`. */
class Allowance {
  cut = false;

  constructor(private bytes: number) {}

  take(bytes: number): boolean {
    this.bytes -= bytes;
    if (this.bytes < 0) this.cut = true;
    return !this.cut;
  }

  /** Charges for a value and rounds its fractions to the six digits that MySQL prints. */
  admit(value: TraceValue): TraceValue {
    this.take(typeof value === 'string' ? value.length + 3 : BYTES_PER_SCALAR);
    if (typeof value === 'number') return Number.isSafeInteger(value) ? value : Number(value.toPrecision(6));
    if (value === null || typeof value !== 'object') return value;
    if (isList(value)) return value.map((item) => this.admit(item));
    const copy: TraceFields = {};
    this.admitFields(value, copy);
    return copy;
  }

  admitFields(fields: TraceFields, into: TraceFields): void {
    for (const key in fields) {
      const value = fields[key];
      if (value === undefined) continue;
      const admitted = this.admit(value);
      if (this.take(key.length + 3)) into[key] = admitted;
    }
  }
}

const isList = (value: readonly TraceValue[] | TraceFields): value is readonly TraceValue[] => Array.isArray(value);

export class TraceObject {
  constructor(
    private readonly fields: TraceFields,
    private readonly allowance: Allowance,
  ) {}

  /** Adds fields, skipping undefined ones. */
  set(fields: TraceFields): this {
    if (!this.allowance.cut) this.allowance.admitFields(fields, this.fields);
    return this;
  }

  /** Opens a nested object. Gives undefined once the trace is full. */
  object(key: string, fields?: TraceFields): TraceObject | undefined {
    if (!this.allowance.take(key.length + 6)) return undefined;
    const child = new TraceObject((this.fields[key] = {}), this.allowance);
    return fields ? child.set(fields) : child;
  }

  list(key: string): TraceList | undefined {
    if (!this.allowance.take(key.length + 6)) return undefined;
    return new TraceList((this.fields[key] = []), this.allowance);
  }
}

export class TraceList {
  constructor(
    private readonly items: TraceValue[],
    private readonly allowance: Allowance,
  ) {}

  push(value: TraceValue): void {
    const admitted = this.allowance.admit(value);
    if (!this.allowance.cut) this.items.push(admitted);
  }

  /** Appends an object. Gives undefined once the trace is full. */
  item(fields?: TraceFields): TraceObject | undefined {
    if (!this.allowance.take(3)) return undefined;
    const content: TraceFields = {};
    this.items.push(content);
    const child = new TraceObject(content, this.allowance);
    return fields ? child.set(fields) : child;
  }
}

export interface TraceDocument {
  readonly steps: readonly TraceValue[];
  /** Present when the trace was cut at `optimizer_trace_max_mem_size`. */
  readonly truncated?: true;
}

export class Trace {
  readonly steps: TraceList;
  private readonly content: TraceValue[] = [];
  private readonly allowance: Allowance;

  constructor(maxBytes: number) {
    this.allowance = new Allowance(maxBytes);
    this.steps = new TraceList(this.content, this.allowance);
  }

  document(): TraceDocument {
    return this.allowance.cut ? { steps: this.content, truncated: true } : { steps: this.content };
  }
}
