/** Bounds long work. The core has no clock, so the caller supplies one. */
export interface Budget {
  /** Called now and then from long loops. Throws a LimitError once time is up. */
  checkTime(): void;
  /** The most that one query may hold in sorts, hash tables and temporary tables. */
  readonly memoryBytes: number;
}

export const UNLIMITED: Budget = { checkTime() {}, memoryBytes: Infinity };
