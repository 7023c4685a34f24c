import { DEFAULT_NUMBERS, DEFAULT_SETTINGS, type Settings } from '../../settings/settings.js';
import { unsupported } from '../../support/errors.js';
import { COERCIBILITY } from '../../values/coercibility.js';
import { SYSTEM_COLLATION } from '../../values/collations.js';
import { converter } from '../../values/convert.js';
import { clampInteger, integerFromDouble, MAX_UNSIGNED } from '../../values/integer.js';
import { LONGTEXT, stringType, UNSIGNED_BIGINT } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';

const SYSTEM_TEXT = stringType(21_845, SYSTEM_COLLATION, COERCIBILITY.system);

/** System variables that no request can change. */
const FIXED_VARIABLES = new Map<string, Value>([
  ['version', '8.0.45'],
  ['time_zone', '+00:00'],
  ['character_set_connection', 'utf8mb4'],
  ['collation_connection', 'utf8mb4_0900_ai_ci'],
  ['transaction_isolation', 'REPEATABLE-READ'],
  ['autocommit', 1],
  ['auto_increment_increment', 1],
  ['div_precision_increment', 4],
]);

const isNumberSetting = (name: string): name is keyof typeof DEFAULT_NUMBERS =>
  Object.hasOwn(DEFAULT_NUMBERS, name) && !name.endsWith('_cost');

function systemVariable(name: string, settings: Settings): Value | undefined {
  if (isNumberSetting(name)) return clampInteger(integerFromDouble(settings[name]), 0, MAX_UNSIGNED);
  if (name === 'sql_mode') return [...settings.sql_mode].join(',');
  if (name !== 'optimizer_switch') return FIXED_VARIABLES.get(name);
  return Object.entries(settings.optimizer_switch)
    .map(([flag, on]) => `${flag}=${on ? 'on' : 'off'}`)
    .join(',');
}

/** A request starts with no user variables, so one has no type but the one that an assignment gives it while running. */
const userVariable = (varies: FunctionDefinition['varies']): FunctionDefinition => ({
  arity: [0, 0],
  internal: true,
  varies,
  nullable: true,
  type: () => LONGTEXT,
  print: (_, { modifier }) => `(@${modifier})`,
  compile({ modifier = '', type }, { environment }) {
    const name = modifier.toLowerCase();
    return () => {
      const variable = environment.variables?.get(name);
      return variable ? converter(variable.type, type)(variable.value) : null;
    };
  },
});

/** Each call's `modifier` is the variable's name. */
export const VARIABLES: FunctionFamily = {
  '@': userVariable('statement'),
  '@ assigned': userVariable('row'),
  ':=': {
    arity: [1, 1],
    internal: true,
    varies: 'row',
    type: (args) => args[0].type,
    print: ([value], { modifier }) => `(@${modifier}:=${value})`,
    compile({ args, modifier = '', type }, compiler) {
      const read = compiler.value(args[0]);
      const name = modifier.toLowerCase();
      return () => {
        const value = read();
        compiler.environment.variables?.set(name, { value, type });
        return value;
      };
    },
  },
  '@@': {
    arity: [0, 0],
    internal: true,
    varies: 'statement',
    nullable: true,
    type(_, name = '') {
      const value = systemVariable(name, DEFAULT_SETTINGS);
      return value === undefined || typeof value === 'string' ? SYSTEM_TEXT : UNSIGNED_BIGINT;
    },
    print: (_, { modifier }) => `@@${modifier}`,
    compile({ modifier = '' }, { environment }) {
      const value = systemVariable(modifier, environment.settings ?? DEFAULT_SETTINGS);
      if (value === undefined) throw unsupported(`reading the system variable ${modifier}`);
      return () => value;
    },
  },
};
