import { boundary } from './points.js';

/** Stands for the end of a string, which sorts before every character. */
const END = -1;
/** Characters past this many after the common prefix hardly move a position. */
const DEPTH = 10;
/** The weight, in observations, of the overall frequencies within each character's own. */
const SMOOTHING = 1;
const LONGEST_LESSON = 40;

const unitAt = (key: string, at: number): number => (at >= 0 && at < key.length ? key.charCodeAt(at) : END);

/** The share of the sorted `units` that are below `unit`, in observations. */
const countBelow = (units: readonly number[], unit: number): number =>
  boundary(0, units.length, (at) => units[at] < unit);

/**
 * Places a string between two others. Read as plain base-65536 numbers, strings would crowd into slivers of each
 * gap, so every character gets room in proportion to how often it follows its predecessor in the samples.
 */
export class TextScale {
  private readonly all: number[] = [];
  private readonly followers = new Map<number, number[]>();

  constructor(keys: readonly string[]) {
    for (const key of keys) {
      for (let at = 0; at <= Math.min(key.length, LONGEST_LESSON); at++) {
        const previous = unitAt(key, at - 1);
        const followers = this.followers.get(previous) ?? [];
        this.followers.set(previous, followers);
        followers.push(unitAt(key, at));
        this.all.push(unitAt(key, at));
      }
    }
    for (const units of [this.all, ...this.followers.values()]) units.sort((a, b) => a - b);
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
    const followers = this.followers.get(previous) ?? [];
    const overall = countBelow(this.all, unit) / this.all.length;
    return (countBelow(followers, unit) + SMOOTHING * overall) / (followers.length + SMOOTHING);
  }
}
