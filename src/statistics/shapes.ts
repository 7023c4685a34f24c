// Small validators for parsed JSON, whose errors name the path.
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';

export type Reader<T> = (input: unknown, path: string) => T;

export const isObject = (input: unknown): input is Record<string, unknown> =>
  typeof input === 'object' && input !== null && !Array.isArray(input);

function describe(input: unknown): string {
  if (input === undefined) return 'missing';
  if (typeof input === 'string') return JSON.stringify(input.slice(0, 40));
  if (Array.isArray(input)) return `a list of ${input.length}`;
  return isObject(input) ? 'an object' : String(input);
}

export function refuse(path: string, expected: string, input: unknown): never {
  throw new InputError(`${path} must be ${expected}, but is ${describe(input)}`);
}

/** Database clients often export numbers as strings. */
const numberIn = (input: unknown): number =>
  typeof input === 'number' || (typeof input === 'string' && input.trim() !== '') ? Number(input) : NaN;

export const count: Reader<number> = (input, path) => {
  const value = numberIn(input);
  return value >= 0 && value <= 2 ** 64 ? Math.round(value) : refuse(path, 'a count, 0 or more', input);
};

/** A histogram's cumulative fractions can pass 1 by a rounding error. */
const ROUNDING_SLACK = 1e-6;

export const fraction: Reader<number> = (input, path) => {
  const value = numberIn(input);
  return value >= 0 && value <= 1 + ROUNDING_SLACK ? Math.min(value, 1) : refuse(path, 'a fraction from 0 to 1', input);
};

export const scalar: Reader<string | number | null> = (input, path) => {
  if (typeof input === 'boolean') return Number(input);
  if (input === null || typeof input === 'string' || (typeof input === 'number' && Number.isFinite(input)))
    return input;
  return refuse(path, 'a string, a number or null', input);
};

export const list =
  <T>(item: Reader<T>): Reader<T[]> =>
  (input, path) =>
    Array.isArray(input) ? input.map((each, at) => item(each, `${path}[${at}]`)) : refuse(path, 'a list', input);

/** An object whose keys are the user's names. */
export const named =
  <T>(item: Reader<T>): Reader<Record<string, T>> =>
  (input, path) =>
    isObject(input)
      ? Object.fromEntries(Object.entries(input).map(([name, each]) => [name, item(each, `${path}.${name}`)]))
      : refuse(path, 'an object with an entry for each name', input);

/** An object of known, optional fields. A null field counts as absent. */
export const fields =
  <T extends object>(readers: { readonly [Key in keyof T]: Reader<T[Key]> }): Reader<Partial<T>> =>
  (input, path) => {
    if (!isObject(input)) return refuse(path, 'an object', input);
    const result: Partial<T> = {};
    for (const [name, value] of Object.entries(input)) {
      if (!Object.hasOwn(readers, name)) {
        const known = Object.keys(readers);
        throw new InputError(
          `${path} has no field '${name}'${didYouMean(name, known) || `; it takes ${known.join(', ')}`}`,
        );
      }
      const key = name as keyof T;
      if (value !== null && value !== undefined) result[key] = readers[key](value, `${path}.${name}`);
    }
    return result;
  };
