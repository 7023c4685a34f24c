import { setFlagsFromString } from 'node:v8';

/**
 * A plan passes once through each of a thousand small functions. Node 20 has no mid-tier compiler, so by default they
 * stay unoptimized for some 15,000 plans. Later versions need no help, and have dropped these flags.
 */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--interrupt-budget=8000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
}
