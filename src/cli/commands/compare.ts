import { Command, InvalidArgumentError } from 'commander';
import { compareQueries, type ComparisonSide, type Verdict } from '../../advisor/compare.js';
import { InputError } from '../../support/errors.js';
import { EXIT_REGRESSION } from '../failure.js';
import { readDataset, readSchema, readSide, sideFor, statisticsPath } from '../input/environment.js';
import { writeText } from '../input/files.js';
import {
  parseAmount,
  parseCached,
  parseScale,
  parseSetting,
  repeated,
  type SharedFlags,
  withSharedFlags,
} from '../input/options.js';
import { readWorkload } from '../input/workload.js';
import { comparisonJunit, comparisonLines, comparisonMarkdown, VERDICTS } from '../output/comparison.js';
import { printJson, printLines, printWarnings } from '../output/terminal.js';

interface CompareFlags extends SharedFlags {
  readonly afterSchema?: SharedFlags['schema'];
  readonly afterStatistics?: string;
  readonly afterSet?: SharedFlags['set'];
  readonly afterScale?: SharedFlags['scale'];
  readonly afterCached?: SharedFlags['cached'];
  readonly tolerance?: number;
  readonly failOn?: readonly Verdict[];
  readonly markdown?: string;
  readonly junit?: string;
}

const DIFFERENCES = [
  'migration',
  'whatIf',
  'afterSchema',
  'afterStatistics',
  'afterSet',
  'afterScale',
  'afterCached',
] as const;

function parseVerdicts(text: string): Verdict[] {
  const names = text === 'none' ? [] : text.split(',').map((name) => name.trim());
  const verdicts = VERDICTS.filter((verdict) => names.includes(verdict));
  if (verdicts.length < new Set(names).size)
    throw new InvalidArgumentError(`Give none, or some of ${VERDICTS.join(',')}.`);
  return verdicts;
}

function afterSide(before: ComparisonSide, flags: CompareFlags): ComparisonSide {
  const { afterSet = {}, set = {} } = flags;
  const switches = [set.optimizer_switch, afterSet.optimizer_switch].filter(Boolean).join(',');
  const after: SharedFlags = {
    ...flags,
    schema: flags.afterSchema ?? flags.schema,
    statistics: flags.afterStatistics ?? statisticsPath(flags),
    set: { ...set, ...afterSet, ...(switches && { optimizer_switch: switches }) },
    scale: flags.afterScale ?? flags.scale,
    cached: flags.afterCached ?? flags.cached,
  };
  const schema = flags.afterSchema || flags.afterStatistics ? readSchema(after) : before.schema;
  return sideFor(schema, flags.afterSchema ? readDataset(schema, after) : before.dataset, after);
}

function compare(paths: readonly string[], flags: CompareFlags): void {
  if (DIFFERENCES.every((name) => flags[name] === undefined))
    throw new InputError(
      'Both sides are the same. Say what changes, with --migration, --what-if or an --after-… option',
    );
  const { failOn = ['regressed', 'broken'], tolerance } = flags;
  const before = readSide({ ...flags, migration: undefined, whatIf: undefined });
  const after = afterSide(before, flags);
  const queries = readWorkload(paths, before.schema.catalog.database, flags.encoding);
  const comparison = compareQueries({ queries, before, after, tolerance: tolerance && tolerance / 100 });

  if (flags.markdown) writeText(flags.markdown, comparisonMarkdown(comparison));
  if (flags.junit) writeText(flags.junit, comparisonJunit(comparison, failOn));
  if (failOn.some((verdict) => comparison.summary[verdict] > 0)) process.exitCode = EXIT_REGRESSION;
  if (flags.json) return printJson(comparison);
  printWarnings(comparison.warnings);
  printLines(comparisonLines(comparison));
}

export function compareCommand(): Command {
  const command = new Command('compare')
    .description("compare a workload's plans before and after a change; exits 1 on a regression")
    .argument('<workload...>', 'SQL files, slow query logs, or folders of them')
    .option('--tolerance <percent>', 'how much work may grow (default: 20)', parseAmount)
    .option('--fail-on <verdicts>', 'the verdicts that exit 1, or none (default: regressed,broken)', parseVerdicts)
    .option('--markdown <file>', 'also write a Markdown report')
    .option('--junit <file>', 'also write a JUnit report');
  return withSharedFlags(command)
    .optionsGroup('The after side alone (as are --what-if and --migration):')
    .option('--after-schema <path>', 'another schema; repeatable', repeated)
    .option('--after-statistics <file>', 'other statistics')
    .option('--after-set <name=value>', 'a MySQL variable; repeatable', parseSetting)
    .option('--after-scale <[table=]factor>', 'a multiple of the size; repeatable', parseScale)
    .option('--after-cached <state>', 'cold, warm or a fraction', parseCached)
    .action(compare);
}
