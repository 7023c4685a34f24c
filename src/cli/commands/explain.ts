import { Command, Option } from 'commander';
import { type Finding, planWithFindings, type PlanWithFindings } from '../../advisor/findings.js';
import { amount, counted } from '../../advisor/wording.js';
import type { ExplainFormat } from '../../core/plan-query.js';
import type { ExplainRow } from '../../explain/traditional.js';
import { withinSources } from '../failure.js';
import { readSide } from '../input/environment.js';
import { readSource } from '../input/files.js';
import { withSharedFlags } from '../input/options.js';
import { type QueryFlags, readQuery, withQueryFlags } from '../input/query.js';
import { tableLines } from '../output/table.js';
import { paragraph, printJson, printLines, printWarnings } from '../output/terminal.js';

interface ExplainFlags extends QueryFlags {
  readonly format: ExplainFormat;
  readonly trace?: boolean;
  readonly replayTrace?: string;
}

function explainTable(rows: readonly ExplainRow[]): string[] {
  const cells = rows.map((row) => Object.values({ ...row, filtered: row.filtered?.toFixed(2) ?? null }));
  return tableLines(Object.keys(rows[0] ?? {}), cells);
}

const findingLines = ({ severity, code, message, suggestion, ddl }: Finding): string[] => [
  '',
  `${severity}: ${code}`,
  ...paragraph('  ', message),
  ...paragraph('  Fix: ', suggestion),
  ...(ddl ? [`       ${ddl};`] : []),
];

function printPlan({ explain, cost, work, rows, findings }: PlanWithFindings): void {
  if (explain.json) return printJson(explain.json);
  printLines([
    ...(explain.tree?.trimEnd().split('\n') ?? explainTable(explain.traditional ?? [])),
    `Cost ${amount(cost)}, work ${amount(work)}, about ${counted(rows, 'row')}.`,
    ...findings.flatMap(findingLines),
  ]);
}

function explainQuery(sql: string | undefined, flags: ExplainFlags): void {
  const query = readQuery(sql, flags);
  const { schema, dataset, ...scenario } = readSide(flags);
  const request = {
    ...scenario,
    sql: query.text,
    parameters: flags.parameter,
    explain: [flags.format],
    trace: flags.trace,
    replayTrace: flags.replayTrace && readSource(flags.replayTrace, flags.encoding).text,
  };
  const answer = withinSources([query], () => planWithFindings(schema, request, { dataset }));
  if (flags.json) return printJson(answer);
  printWarnings(answer.warnings);
  if (answer.trace) printJson(answer.trace);
  else printPlan(answer);
}

export function explainCommand(): Command {
  const command = withQueryFlags(new Command('explain'))
    .description("show a statement's plan, and what is wrong with it")
    .addOption(
      new Option('--format <format>', "EXPLAIN's format")
        .choices(['traditional', 'tree', 'json'])
        .default('traditional'),
    )
    .option('--trace', 'print the optimizer trace')
    .option('--replay-trace <file>', 'take range estimates from a trace that MySQL wrote');
  return withSharedFlags(command).action(explainQuery);
}
