import { geometricMean, median } from './targets.js';

export type Call = () => Promise<unknown>;

/**
 * For each group, the geometric mean of its calls' median times, in milliseconds. The groups take turns, so that a
 * change in the machine's speed falls on all of them. As many rounds again go first, to warm up.
 */
export async function timeGroups(groups: readonly (readonly Call[])[], rounds: number): Promise<number[]> {
  const times = groups.map((calls) => calls.map((): number[] => []));
  for (let round = -rounds; round < rounds; round++) {
    for (const [group, calls] of groups.entries()) {
      for (const [at, call] of calls.entries()) {
        const start = performance.now();
        await call();
        if (round >= 0) times[group][at].push(performance.now() - start);
      }
    }
  }
  return times.map((group) => geometricMean(group.map(median)));
}
