import { Command } from 'commander';
import {
  type Advice,
  adviseIndexes,
  type AffectedQuery,
  type IndexToCreate,
  type IndexToDrop,
} from '../../advisor/advise.js';
import { amount, workChange } from '../../advisor/wording.js';
import type { Budget } from '../../support/budget.js';
import { InputError, LimitError } from '../../support/errors.js';
import { readSide } from '../input/environment.js';
import { parseAmount, parseCount, type SharedFlags, withSharedFlags } from '../input/options.js';
import { readWorkload } from '../input/workload.js';
import { type Cell, tableLines } from '../output/table.js';
import { paragraph, printJson, printLines, printNote, printWarnings } from '../output/terminal.js';

interface AdviseFlags extends SharedFlags {
  readonly maxIndexes?: number;
  readonly timeLimit: number;
}

const QUERIES_SHOWN = 8;

function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${amount(Number((bytes / 1024 ** power).toPrecision(2)))} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

const cellsOf = ({ name, costBefore, costAfter }: AffectedQuery): Cell[] => [
  name,
  amount(costBefore),
  amount(costAfter),
  workChange(costBefore, costAfter),
];

function createLines({ ddl, sizeBytes, gain, reason, helps, hurts }: IndexToCreate): string[] {
  const shown = [...helps.slice(0, QUERIES_SHOWN), ...hurts.slice(0, QUERIES_SHOWN)];
  const table =
    shown.length > 1 ? tableLines(['Query', 'Work before', 'Work after', 'Change'], shown.map(cellsOf)) : [];
  return [
    `${ddl};`,
    ...paragraph('  ', `${reason}. It takes about ${size(sizeBytes)} and saves ${amount(gain)} of weighted work.`),
    ...table.map((line) => `  ${line}`),
    '',
  ];
}

const dropLines = ({ ddl, kind, sizeBytes, reason }: IndexToDrop): string[] => [
  `${ddl};`,
  ...paragraph('  ', `${kind === 'unused' ? 'Unused' : 'Redundant'}, ${size(sizeBytes)}. ${reason}.`),
];

function adviceLines({ create, drop, costBefore, costAfter }: Advice): string[] {
  const total = `Weighted work goes from ${amount(costBefore)} to ${amount(costAfter)}: ${workChange(costBefore, costAfter)}.`;
  return [
    ...create.flatMap(createLines),
    create.length > 0 ? total : 'No new index would clearly help this workload.',
    ...(drop.length > 0 ? ['', 'The workload can do without:', '', ...drop.flatMap(dropLines)] : []),
  ];
}

function budgetOf(seconds: number): Budget {
  const deadline = performance.now() + seconds * 1000;
  return {
    memoryBytes: Infinity,
    checkTime() {
      if (performance.now() > deadline)
        throw new LimitError('time', `Planning took longer than --time-limit, ${seconds} s`);
    },
  };
}

function advise(paths: readonly string[], flags: AdviseFlags): void {
  const { schema, dataset, ...scenario } = readSide(flags);
  const queries = readWorkload(paths, schema.catalog.database, flags.encoding);
  const request = { ...scenario, queries, maxIndexes: flags.maxIndexes };
  const advice = adviseIndexes(schema, request, { dataset, budget: budgetOf(flags.timeLimit) });
  for (const { name, error } of advice.skipped) printNote(`warning: ${name} is skipped: ${error.message}`);
  if (advice.skipped.length === queries.length) throw new InputError('No query of the workload can be planned');
  if (flags.json) return printJson(advice);
  printWarnings(advice.warnings);
  printLines(adviceLines(advice));
}

export function adviseCommand(): Command {
  const command = new Command('advise')
    .description('propose indexes to create and to drop for a workload')
    .argument('<workload...>', 'SQL files, slow query logs, or folders of them')
    .option('--max-indexes <count>', 'the most indexes to propose (default: 5)', parseCount)
    .option('--time-limit <seconds>', 'when to stop and report what is proved so far', parseAmount, 120);
  return withSharedFlags(command).action(advise);
}
