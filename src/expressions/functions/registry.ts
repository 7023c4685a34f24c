import type { Call } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';

const FAMILIES: readonly FunctionFamily[] = [];

const DEFINITIONS = new Map(FAMILIES.flatMap((family) => Object.entries(family)));

export const functionNamed = (name: string): FunctionDefinition | undefined => DEFINITIONS.get(name);

export const functionNames = (): Iterable<string> => DEFINITIONS.keys();

/** Undefined for a stored function. */
export const definitionOf = (call: Call): FunctionDefinition | undefined =>
  call.stored ? undefined : DEFINITIONS.get(call.name);
