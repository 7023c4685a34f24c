import { expect, test } from 'vitest';
import { applySettingHints, parseSettings, type SettingValue } from '../../src/settings/parse.js';
import { DEFAULT_SETTINGS, DEFAULT_SWITCHES } from '../../src/settings/settings.js';
import { InputError } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';

test('no settings give the defaults themselves', () => {
  expect(parseSettings({})).toBe(DEFAULT_SETTINGS);
});

test('numbers take suffixes, and round down as MySQL rounds them', () => {
  const values = {
    SORT_BUFFER_SIZE: '2M',
    join_buffer_size: 1000,
    row_evaluate_cost: '0.25',
    max_join_size: '18446744073709551615',
  };
  expect(parseSettings(values)).toMatchObject({
    sort_buffer_size: 2_097_152,
    join_buffer_size: 896,
    row_evaluate_cost: 0.25,
    max_join_size: 2 ** 64,
  });
});

test('flags change only what they name, and default resets', () => {
  const base = parseSettings({ optimizer_switch: 'mrr=off, skip_scan=OFF', optimizer_search_depth: 3 });
  expect(parseSettings({ optimizer_switch: 'mrr=default' }, base).optimizer_switch).toEqual({
    ...DEFAULT_SWITCHES,
    skip_scan: false,
  });
  expect(parseSettings({ optimizer_switch: 'semijoin=off,default' }, base).optimizer_switch).toEqual({
    ...DEFAULT_SWITCHES,
    semijoin: false,
  });
  expect(parseSettings({ optimizer_search_depth: 'DEFAULT' }, base).optimizer_search_depth).toBe(62);
  expect(parseSettings({ optimizer_trace_features: 'greedy_search=off' }).optimizer_trace_features.greedy_search).toBe(
    false,
  );
});

test('sql_mode expands combinations, and may be empty', () => {
  expect(parseSettings({ sql_mode: 'ansi' }).sql_mode).toContain('PIPES_AS_CONCAT');
  expect(parseSettings({ sql_mode: '' }).sql_mode.size).toBe(0);
});

test.each<[string, SettingValue, string]>([
  ['join_bufer_size', 1, "did you mean 'join_buffer_size'?"],
  ['skip_scan', 'off', "optimizer_switch: 'skip_scan=off'"],
  ['__proto__', 1, "Unknown setting '__proto__'"],
  ['optimizer_switch', 'skipscan=off', "did you mean 'skip_scan'?"],
  ['optimizer_switch', 'constructor=on', "no flag 'constructor'"],
  ['optimizer_switch', 'mrr', 'write mrr=on'],
  ['optimizer_switch', 'hypergraph_optimizer=on', 'cannot be turned on'],
  ['sql_mode', 'ANSI_QUOTE', "did you mean 'ANSI_QUOTES'?"],
  ['optimizer_search_depth', 63, 'at most 62'],
  ['optimizer_search_depth', 1.5, 'whole number'],
  ['optimizer_search_depth', '', 'whole number'],
  ['row_evaluate_cost', 0, 'at least'],
])('%s = %s is refused', (name, value, message) => {
  const parse = () => parseSettings(Object.fromEntries([[name, value]]));
  expect(parse).toThrow(InputError);
  expect(parse).toThrow(message);
});

test('SET_VAR clamps numbers, keeps the first of two, and only warns', () => {
  const warnings = new Warnings();
  const hints = [
    { name: 'optimizer_search_depth', value: '99' },
    { name: 'optimizer_search_depth', value: '1' },
    { name: 'row_evaluate_cost', value: '5' },
    { name: 'nonsense', value: '1' },
    { name: 'optimizer_switch', value: 'mrr=off' },
  ];
  expect(applySettingHints(hints, DEFAULT_SETTINGS, warnings)).toEqual(parseSettings({ optimizer_switch: 'mrr=off' }));
  expect(warnings.list().map(({ errno }) => errno)).toEqual([3126, 3637, 3128]);
});
