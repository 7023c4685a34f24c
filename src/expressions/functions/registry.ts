import type { Call } from '../expression.js';
import { OPERATORS } from './arithmetic.js';
import { CASTS } from './casts.js';
import { CONTROL_FLOW } from './control-flow.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { VARIABLES } from './variables.js';

const FAMILIES: readonly FunctionFamily[] = [OPERATORS, CONTROL_FLOW, CASTS, VARIABLES];

const DEFINITIONS = new Map(FAMILIES.flatMap((family) => Object.entries(family)));

export const functionNamed = (name: string): FunctionDefinition | undefined => DEFINITIONS.get(name);

export const functionNames = (): Iterable<string> => DEFINITIONS.keys();

/** Undefined for a stored function. */
export const definitionOf = (call: Call): FunctionDefinition | undefined =>
  call.stored ? undefined : DEFINITIONS.get(call.name);
