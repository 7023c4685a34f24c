import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';
import {
  DEFAULT_NUMBERS,
  DEFAULT_SETTINGS,
  DEFAULT_SWITCHES,
  DEFAULT_TRACE_FEATURES,
  type Settings,
} from './settings.js';
import { expandSqlMode, SQL_MODES } from './sql-mode.js';

export type SettingValue = string | number | boolean;

type NumberName = keyof typeof DEFAULT_NUMBERS;

interface Bounds {
  readonly min: number;
  readonly max: number;
  /** MySQL rounds the value down to a multiple of this. Absent for the costs, which may be fractions. */
  readonly step?: number;
}

const UINT32 = 2 ** 32 - 1;
const UINT64 = 2 ** 64;
const whole = (min: number, max: number, step = 1): Bounds => ({ min, max, step });
const COST: Bounds = { min: 1e-9, max: 1e9 };

const BOUNDS: Record<NumberName, Bounds> = {
  eq_range_index_dive_limit: whole(0, UINT32),
  optimizer_prune_level: whole(0, 1),
  optimizer_search_depth: whole(0, 62),
  optimizer_trace_max_mem_size: whole(0, UINT64),
  range_optimizer_max_mem_size: whole(0, UINT64),
  join_buffer_size: whole(128, UINT64, 128),
  sort_buffer_size: whole(32_768, UINT64),
  read_rnd_buffer_size: whole(1, 2 ** 31 - 1),
  max_heap_table_size: whole(16_384, UINT64, 1024),
  tmp_table_size: whole(1024, UINT64),
  max_seeks_for_key: whole(1, UINT64),
  max_join_size: whole(1, UINT64),
  innodb_buffer_pool_size: whole(5 * 2 ** 20, 2 ** 63),
  cte_max_recursion_depth: whole(0, UINT32),
  group_concat_max_len: whole(4, UINT64),
  row_evaluate_cost: COST,
  key_compare_cost: COST,
  memory_block_read_cost: COST,
  io_block_read_cost: COST,
  memory_temptable_create_cost: COST,
  memory_temptable_row_cost: COST,
  disk_temptable_create_cost: COST,
  disk_temptable_row_cost: COST,
};

const isNumberName = (name: string): name is NumberName => Object.hasOwn(BOUNDS, name);

/** `base` with the given variables changed, each written as for MySQL's SET. */
export function parseSettings(
  values: Readonly<Record<string, SettingValue>> | undefined,
  base: Settings = DEFAULT_SETTINGS,
): Settings {
  let settings = base;
  for (const [name, value] of Object.entries(values ?? {}))
    settings = withSetting(settings, name.toLowerCase(), value, false);
  return settings;
}

/** Applies a statement's SET_VAR hints. As in MySQL, a bad one is only a warning, and numbers are brought into range. */
export function applySettingHints(
  hints: readonly { readonly name: string; readonly value: string }[],
  base: Settings,
  warnings: Warnings,
): Settings {
  let settings = base;
  const seen = new Set<string>();
  for (const { name, value } of hints) {
    const ignore = (reason: string, errno: number) =>
      warnings.add('ignored-hint', `SET_VAR(${name}) is ignored: ${reason}`, errno);
    if (seen.has(name)) ignore('an earlier hint sets this variable', 3126);
    else if (isServerWide(name)) ignore('a hint cannot set it; give it among the settings', 3637);
    else {
      try {
        settings = withSetting(settings, name, value, true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        ignore(error.message, Object.hasOwn(DEFAULT_SETTINGS, name) ? 1231 : 3128);
      }
    }
    seen.add(name);
  }
  return settings;
}

const isServerWide = (name: string): boolean =>
  name === 'innodb_buffer_pool_size' || (isNumberName(name) && BOUNDS[name] === COST);

function withSetting(settings: Settings, name: string, value: SettingValue, clamps: boolean): Settings {
  const text = String(value).trim().toLowerCase();
  if (isNumberName(name))
    return { ...settings, [name]: text === 'default' ? DEFAULT_NUMBERS[name] : parseNumber(name, text, clamps) };
  switch (name) {
    case 'optimizer_switch':
      return { ...settings, [name]: parseSwitches(text, settings) };
    case 'optimizer_trace_features':
      return { ...settings, [name]: parseFlags(name, text, settings[name], DEFAULT_TRACE_FEATURES) };
    case 'sql_mode':
      return { ...settings, [name]: text === 'default' ? DEFAULT_SETTINGS.sql_mode : parseSqlMode(text) };
    default:
      throw new InputError(`Unknown setting '${name}'${suggestSetting(name)}`);
  }
}

function suggestSetting(name: string): string {
  if (Object.hasOwn(DEFAULT_SWITCHES, name)) return `; it is a flag, set as optimizer_switch: '${name}=off'`;
  return didYouMean(name, Object.keys(DEFAULT_SETTINGS));
}

const SIZE = /^(\d+)([kmgt])$/;
const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/;

function parseNumber(name: NumberName, text: string, clamps: boolean): number {
  const { min, max, step } = BOUNDS[name];
  const size = SIZE.exec(text);
  const value = size ? Number(size[1]) * 1024 ** ('kmgt'.indexOf(size[2]) + 1) : NUMBER.test(text) ? Number(text) : NaN;
  if (step ? !Number.isInteger(value) : !Number.isFinite(value)) {
    throw new InputError(`${name} must be a ${step ? 'whole number' : 'number'}, not '${text}'`);
  }
  if (!clamps && value < min) throw new InputError(`${name} must be at least ${min}`);
  if (!clamps && value > max)
    throw new InputError(`${name} must be at most ${max === UINT64 ? 2n ** 64n - 1n : BigInt(max)}`);
  const bounded = Math.min(Math.max(value, min), max);
  return step ? bounded - (bounded % step) : bounded;
}

function parseSwitches(text: string, settings: Settings): Settings['optimizer_switch'] {
  const switches = parseFlags('optimizer_switch', text, settings.optimizer_switch, DEFAULT_SWITCHES);
  if (switches.hypergraph_optimizer)
    throw new InputError('hypergraph_optimizer cannot be turned on, here or in a release build of MySQL 8.0');
  return switches;
}

/** `flag=on`, `flag=off` and `flag=default` between commas. A bare `default` resets the rest, wherever it stands. */
function parseFlags<Flag extends string>(
  variable: string,
  text: string,
  current: Readonly<Record<Flag, boolean>>,
  defaults: Readonly<Record<Flag, boolean>>,
): Record<Flag, boolean> {
  const isFlag = (name: string): name is Flag => Object.hasOwn(defaults, name);
  const items = text.split(',').map((item) => item.trim());
  const flags: Record<Flag, boolean> = { ...(items.includes('default') ? defaults : current) };
  for (const item of items) {
    if (item === '' || item === 'default') continue;
    const [flag, state, ...rest] = item.split('=').map((part) => part.trim());
    if (!isFlag(flag))
      throw new InputError(`${variable} has no flag '${flag}'${didYouMean(flag, Object.keys(defaults))}`);
    if (rest.length > 0 || !['on', 'off', 'default'].includes(state)) {
      throw new InputError(`In ${variable}, write ${flag}=on, ${flag}=off or ${flag}=default`);
    }
    flags[flag] = state === 'default' ? defaults[flag] : state === 'on';
  }
  return flags;
}

function parseSqlMode(text: string): ReadonlySet<string> {
  const modes = expandSqlMode(text);
  for (const mode of modes) {
    if (!SQL_MODES.has(mode)) throw new InputError(`sql_mode has no mode '${mode}'${didYouMean(mode, SQL_MODES)}`);
  }
  return modes;
}
