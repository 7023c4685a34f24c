import type { Catalog } from '../../src/catalog/catalog.js';
import { leafNames } from '../../src/catalog/partitions.js';
import { keyRangesOf } from '../../src/ranges/enumerate.js';
import { printIntervals, printKeyRange } from '../../src/ranges/print.js';
import { prunePartitions } from '../../src/ranges/prune.js';
import type { IndexSets } from '../../src/ranges/restriction.js';
import { runGoldenFolder, type GoldenCase } from '../support/golden.js';
import { catalogOf, constants, derive, filterOf, type Filter } from './fixture.js';

/** `intervals` prints the form of `range_scan_alternatives`, and `bounds` the actual ends of each range. */
function describeRanges(filter: Filter, directive: string): string {
  const { indexes } = filter.table;
  const notes: string[] = [];
  const restriction = derive(filter, {
    onMismatch: (slot, _, cause) => notes.push(`${indexes[slot].name}: ${cause} mismatch`),
  });
  const describeSets = (sets: IndexSets): string[] =>
    sets.flatMap((set, slot) => {
      const index = indexes[slot];
      if (set?.part !== 0) return [];
      const bounds = () => keyRangesOf(set, index.extendedParts).map((range) => printKeyRange(index, range, 'tree'));
      return `${index.name}: ${(directive === 'bounds' ? bounds() : printIntervals(index, set)).join(' | ')}`;
    });
  if (typeof restriction === 'string') return [restriction, ...notes].join('; ');
  const merges = restriction.merges.map(
    (branches) => `merge ${branches.map((sets) => `[${describeSets(sets).join('; ')}]`).join(' ')}`,
  );
  return [...describeSets(restriction.sets), ...merges, ...notes].join('; ') || 'only later parts';
}

function describePartitions({ table, relation, condition }: Filter): string {
  const names = leafNames(table.partitioning!);
  return (
    prunePartitions(table, relation, condition, constants)
      .map((leaf) => names[leaf])
      .join(',') || 'none'
  );
}

runGoldenFolder(new URL('golden/', import.meta.url), () => {
  let catalog: Catalog;
  return ({ directive, args, input }: GoldenCase) => {
    if (directive === 'schema') {
      catalog = catalogOf(input);
      return '';
    }
    const describe = (where: string): string => {
      const filter = filterOf(catalog, where, args.has('simplified'));
      return directive === 'prune' ? describePartitions(filter) : describeRanges(filter, directive);
    };
    return input.split('\n').map(describe).join('\n');
  };
});
