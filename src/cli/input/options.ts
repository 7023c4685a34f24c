// The flags that the planning commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Scenario } from '../../core/prepare.js';
import type { LoadOptions } from '../../dataset/load.js';
import type { Scale } from '../../statistics/view.js';

export interface SharedFlags extends Pick<
  LoadOptions,
  'encoding' | 'delimiter' | 'nullText' | 'dateOrder' | 'decimalSeparator'
> {
  readonly schema?: readonly string[];
  readonly statistics?: string;
  readonly database?: string;
  readonly data?: readonly string[];
  readonly whatIf?: readonly string[];
  readonly migration?: readonly string[];
  readonly set?: Scenario['settings'];
  readonly scale?: Scale;
  readonly cached?: Scenario['cached'];
  readonly json?: boolean;
}

export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function parseAmount(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!(value >= 0 && value < Infinity)) throw new InvalidArgumentError('Give a number, 0 or more.');
  return value;
}

export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function parseSetting(text: string, earlier: Scenario['settings'] = {}): Scenario['settings'] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value, such as optimizer_switch=skip_scan=off.');
  const [name, value] = [text.slice(0, at).trim(), text.slice(at + 1)];
  const adds = name === 'optimizer_switch' && Object.hasOwn(earlier, name);
  return { ...earlier, [name]: adds ? `${earlier[name]},${value}` : value };
}

export function parseScale(text: string, earlier?: Scale): Scale {
  const at = text.lastIndexOf('=');
  if (earlier !== undefined && (at < 0 || typeof earlier === 'number'))
    throw new InvalidArgumentError('Give one factor for all tables, or table=factor for each.');
  if (at < 0) return parseAmount(text);
  return { ...(typeof earlier === 'object' && earlier), [text.slice(0, at)]: parseAmount(text.slice(at + 1)) };
}

export function parseCached(text: string): Scenario['cached'] {
  if (text === 'cold' || text === 'warm') return text;
  if (!/^(0?\.\d+|[01](\.0*)?)$/.test(text))
    throw new InvalidArgumentError('Give cold, warm or a fraction from 0 to 1.');
  return Number(text);
}

export const withSharedFlags = (command: Command): Command =>
  command
    .option('--json', 'print the answer as JSON')
    .optionsGroup('Inputs:')
    .option('-s, --schema <path>', 'a SQL script or a folder of migrations; repeatable (default: schema.sql)', repeated)
    .option('--statistics <file>', 'a statistics document (default: statistics.json beside the schema)')
    .option('--database <name>', "the database's name (default: from the script's USE)")
    .option('--encoding <name>', 'the encoding of files that are not UTF-8')
    .optionsGroup('What-if:')
    .option('--what-if <ddl>', 'DDL to apply first; repeatable', repeated)
    .option('-m, --migration <path>', 'the same, from a file or folder; repeatable', repeated)
    .option('--set <name=value>', 'a MySQL variable; repeatable', parseSetting)
    .option('--scale <[table=]factor>', 'plan at a multiple of the size; repeatable', parseScale)
    .option('--cached <state>', 'the buffer pool: cold, warm or a fraction', parseCached)
    .optionsGroup('Dataset:')
    .option('-d, --data <path>', 'rows: a dump, a JSON file, or CSV files or their folder; repeatable', repeated)
    .option('--delimiter <text>', 'what separates CSV fields')
    .option('--null-text <text>', 'what stands for NULL in CSV')
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--decimal-separator <mark>', 'how to read 1,234').choices(['.', ',']));
