import type { Call } from '../expression.js';
import { ADDRESS_FUNCTIONS } from './addresses.js';
import { OPERATORS } from './arithmetic.js';
import { CASTS } from './casts.js';
import { CONTROL_FLOW } from './control-flow.js';
import { DATE_BUILDING_FUNCTIONS } from './date-building.js';
import { DATE_FORMAT_FUNCTIONS } from './date-format.js';
import { DATE_PART_FUNCTIONS } from './date-parts.js';
import { DATE_SCANNING_FUNCTIONS } from './date-scanning.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { DIGEST_FUNCTIONS } from './digests.js';
import { EXTREME_FUNCTIONS } from './extremes.js';
import { INTERVAL_FUNCTIONS } from './intervals.js';
import { JSON_BUILDING_FUNCTIONS } from './json-building.js';
import { JSON_READING_FUNCTIONS } from './json-reading.js';
import { JSON_VALUE } from './json-value.js';
import { MATH_FUNCTIONS } from './math.js';
import { PLAN_ONLY_FUNCTIONS } from './plan-only.js';
import { REGEXP_FUNCTIONS } from './regexp.js';
import { ROUNDING_FUNCTIONS } from './rounding.js';
import { SESSION_FUNCTIONS } from './session.js';
import { STRING_CODE_FUNCTIONS } from './string-codes.js';
import { STRING_EDITING_FUNCTIONS } from './string-editing.js';
import { STRING_SEARCH_FUNCTIONS } from './string-search.js';
import { VARIABLES } from './variables.js';

const FAMILIES: readonly FunctionFamily[] = [
  OPERATORS,
  CONTROL_FLOW,
  CASTS,
  VARIABLES,
  ADDRESS_FUNCTIONS,
  DATE_BUILDING_FUNCTIONS,
  DATE_FORMAT_FUNCTIONS,
  DATE_PART_FUNCTIONS,
  DATE_SCANNING_FUNCTIONS,
  DIGEST_FUNCTIONS,
  EXTREME_FUNCTIONS,
  INTERVAL_FUNCTIONS,
  JSON_BUILDING_FUNCTIONS,
  JSON_READING_FUNCTIONS,
  JSON_VALUE,
  MATH_FUNCTIONS,
  PLAN_ONLY_FUNCTIONS,
  REGEXP_FUNCTIONS,
  ROUNDING_FUNCTIONS,
  SESSION_FUNCTIONS,
  STRING_CODE_FUNCTIONS,
  STRING_EDITING_FUNCTIONS,
  STRING_SEARCH_FUNCTIONS,
];

const DEFINITIONS = new Map(FAMILIES.flatMap((family) => Object.entries(family)));

export const functionNamed = (name: string): FunctionDefinition | undefined => DEFINITIONS.get(name);

export const functionNames = (): Iterable<string> => DEFINITIONS.keys();

/** Undefined for a stored function. */
export const definitionOf = (call: Call): FunctionDefinition | undefined =>
  call.stored ? undefined : DEFINITIONS.get(call.name);
