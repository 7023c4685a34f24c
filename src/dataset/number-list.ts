import { grown } from './dictionary-builder.js';

const CHUNK_BITS = 13;
const CHUNK = 1 << CHUNK_BITS;

/** A growing list of doubles. It grows by chunks, since copying a long column each time it doubles outweighs filling it. */
export class NumberList {
  length = 0;
  private last = new Float64Array(64);
  private readonly chunks = [this.last];

  push(value: number): void {
    const at = this.length++ & (CHUNK - 1);
    if (at === 0 && this.length > 1) this.chunks.push((this.last = new Float64Array(CHUNK)));
    else if (at === this.last.length) this.chunks[0] = this.last = grown(this.last);
    this.last[at] = value;
  }

  get(position: number): number {
    return this.chunks[position >>> CHUNK_BITS][position & (CHUNK - 1)];
  }

  set(position: number, value: number): void {
    this.chunks[position >>> CHUNK_BITS][position & (CHUNK - 1)] = value;
  }
}
