import type { Index } from '../../catalog/catalog.js';
import type { Span } from '../../dataset/dataset.js';
import type { Row } from '../../values/value.js';
import type { Reading } from './reading.js';

/** Gives a function that jumps through a span from one value of the index's leading parts to the next. */
export function prefixJumper(
  index: Index,
  parts: number,
  { data, scope }: Reading,
): (span: Span, visitPrefix: (prefix: Row) => boolean) => boolean {
  const entries = data.index(index);
  const readers = index.extendedParts.slice(0, parts).map((part) => data.reader(part.column.ordinal));
  return ({ from, to }, visitPrefix) => {
    for (let position = from; position < to; position = parts === 0 ? to : entries.nextPrefix(position, parts)) {
      scope.meter.step();
      const rowId = entries.rowIds[position];
      if (visitPrefix(readers.map((read) => read(rowId)))) return true;
    }
    return false;
  };
}
