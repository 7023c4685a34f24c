/** An estimate to use as given. `ranges` is the list as an optimizer trace prints it. */
export interface RangeRows {
  /** The table's name, not its alias. */
  readonly table: string;
  readonly index: string;
  readonly ranges: readonly string[];
  /** A trace has no figure where FORCE INDEX skipped the dives; such an entry pins nothing. */
  readonly rows: number | 'not applicable';
}

/** MySQL's traces print a character outside the BMP as `?`; a client may hand over either form. */
const sameRange = (a: string, b: string): boolean =>
  a === b || a.replace(/[\u{10000}-\u{10ffff}]/gu, '?') === b.replace(/[\u{10000}-\u{10ffff}]/gu, '?');

/** The first of one table's pins that is for this index and these ranges. */
export function pinnedRows(
  pins: readonly RangeRows[],
  index: string,
  print: () => readonly string[],
): number | undefined {
  const name = index.toLowerCase();
  let printed: readonly string[] | undefined;
  for (const pin of pins) {
    if (typeof pin.rows !== 'number' || pin.index.toLowerCase() !== name) continue;
    const ranges = (printed ??= print());
    if (ranges.length === pin.ranges.length && ranges.every((range, at) => sameRange(range, pin.ranges[at]))) {
      return pin.rows;
    }
  }
  return undefined;
}
