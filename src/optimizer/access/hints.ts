// What the INDEX_MERGE and SKIP_SCAN hints, their opposites and the switches allow.
import type { Index } from '../../catalog/catalog.js';
import type { IndexSwitch } from '../../query/query.js';
import type { TableProfile } from './contract.js';

/** A hint that turns a method on for some indexes turns it off for the others. */
export const hintAllows = (hint: IndexSwitch | undefined, { number }: Index): boolean =>
  !hint || (!hint.off.has(number) && (hint.on.isEmpty || hint.on.has(number)));

export const hintForces = (hint: IndexSwitch | undefined): boolean => hint !== undefined && !hint.on.isEmpty;

export const allowsMerge = ({ hints }: TableProfile, index: Index): boolean => hintAllows(hints.indexMerge, index);

export const forcesMerge = ({ hints }: TableProfile): boolean => hintForces(hints.indexMerge);

export function triesMerges(profile: TableProfile): boolean {
  const hint = profile.hints.indexMerge;
  return forcesMerge(profile) || (profile.settings.optimizer_switch.index_merge && (!hint || hint.named));
}
