import { boundary } from './points.js';

/** Stands for the end of a string, which sorts before every character. */
const END = -1;
/** Characters past this many after the common prefix hardly move a position. */
const DEPTH = 10;
/** The weight, in observations, of the overall frequencies within each character's own. */
const SMOOTHING = 1;
const LONGEST_LESSON = 40;

const unitAt = (key: string, at: number): number => (at >= 0 && at < key.length ? key.charCodeAt(at) : END);

/** How often each code unit was seen. */
class Tally {
  readonly total: number;
  private readonly units: number[] = [];
  /** For each of `units`, the observations below it; last, all of them. */
  private readonly below: number[] = [];

  constructor(observed: number[]) {
    observed.sort((a, b) => a - b);
    observed.forEach((unit, at) => {
      if (unit === observed[at - 1]) return;
      this.units.push(unit);
      this.below.push(at);
    });
    this.below.push((this.total = observed.length));
  }

  countBelow(unit: number): number {
    const { units } = this;
    return this.below[boundary(0, units.length, (at) => units[at] < unit)];
  }
}

const UNSEEN = new Tally([]);

/**
 * Places a string between two others. Read as plain base-65536 numbers, strings would crowd into slivers of each
 * gap, so every character gets room in proportion to how often it follows its predecessor in the samples.
 */
export class TextScale {
  private readonly all: Tally;
  private readonly followers = new Map<number, Tally>();

  constructor(keys: readonly string[]) {
    const observed = new Map<number, number[]>();
    for (const key of keys) {
      for (let at = 0; at <= Math.min(key.length, LONGEST_LESSON); at++) {
        const previous = unitAt(key, at - 1);
        const followers = observed.get(previous) ?? [];
        observed.set(previous, followers);
        followers.push(unitAt(key, at));
      }
    }
    this.all = new Tally([...observed.values()].flat());
    for (const [previous, followers] of observed) this.followers.set(previous, new Tally(followers));
  }

  /** From 0 at `low` to 1 at `high`. */
  between(low: string, high: string, key: string): number {
    let shared = 0;
    while (shared < low.length && low[shared] === high[shared]) shared++;
    const start = this.position(low, shared);
    const width = this.position(high, shared) - start;
    return width > 0 ? Math.min(1, Math.max(0, (this.position(key, shared) - start) / width)) : 0.5;
  }

  private position(key: string, from: number): number {
    let position = 0;
    let width = 1;
    for (let at = from; at < Math.min(key.length, from + DEPTH); at++) {
      const previous = unitAt(key, at - 1);
      const below = this.shareBelow(previous, unitAt(key, at));
      position += width * below;
      width *= this.shareBelow(previous, unitAt(key, at) + 1) - below;
    }
    return position;
  }

  private shareBelow(previous: number, unit: number): number {
    const followers = this.followers.get(previous) ?? UNSEEN;
    const overall = this.all.countBelow(unit) / this.all.total;
    return (followers.countBelow(unit) + SMOOTHING * overall) / (followers.total + SMOOTHING);
  }
}
