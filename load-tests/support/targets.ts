import { cpus } from 'node:os';

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const shown = (value: number): string => String(Number(value.toPrecision(value < 1000 ? 3 : 6)));

export function printMachine(): void {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
}

export function printFigure(name: string, value: number, unit: string, verdict = ''): void {
  console.log(`${name.padEnd(52)}${shown(value).padStart(9)} ${unit.padEnd(6)}${verdict}`);
}

/** Prints a figure beside its target. A miss makes the exit code 1. */
export function checkTarget(name: string, value: number, unit: string, bound: 'at most' | 'at least', target: number) {
  const holds = bound === 'at most' ? value <= target : value >= target;
  printFigure(name, value, unit, `${bound} ${target}: ${holds ? 'ok' : 'MISSED'}`);
  if (!holds) process.exitCode = 1;
}
