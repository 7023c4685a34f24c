import { Command } from 'commander';
import { amount, counted } from '../../advisor/wording.js';
import { type Analysis, DEFAULT_MAX_ROWS, executeQuery, type ExecutionAnswer } from '../../core/execute-query.js';
import { InputError } from '../../support/errors.js';
import { withinSources } from '../failure.js';
import { readSide } from '../input/environment.js';
import { parseCount, withSharedFlags } from '../input/options.js';
import { type QueryFlags, readQuery, withQueryFlags } from '../input/query.js';
import { tableLines } from '../output/table.js';
import { printJson, printLines, printWarnings } from '../output/terminal.js';

interface RunFlags extends QueryFlags {
  readonly maxRows: number;
  readonly analyze?: boolean;
}

function resultLines({ columns, rows, truncated, matchedRows }: ExecutionAnswer): string[] {
  if (matchedRows !== undefined) return [`It would write ${counted(matchedRows, 'row')}. The dataset is unchanged.`];
  const count = truncated
    ? `The first ${counted(rows.length, 'row')}; --max-rows shows more.`
    : `${counted(rows.length, 'row')}.`;
  return [
    ...tableLines(
      columns.map(({ name }) => name),
      rows,
    ),
    count,
  ];
}

function analysisLines({ text, worstMisestimate: worst }: Analysis): string[] {
  const lines = ['', ...text.trimEnd().split('\n')];
  if (!worst) return lines;
  const figures = `${amount(worst.estimatedRows)} rows expected, ${amount(worst.actualRows)} found`;
  return [...lines, `The worst estimate is the ${worst.operator} of ${worst.tables.join(', ')}: ${figures}.`];
}

function runQuery(sql: string | undefined, flags: RunFlags): void {
  const query = readQuery(sql, flags);
  const { schema, dataset, ...scenario } = readSide(flags);
  if (!dataset) throw new InputError('run needs rows. Name them with --data');
  const { parameter: parameters, maxRows, analyze } = flags;
  const request = { ...scenario, sql: query.text, parameters, maxRows, analyze };
  const answer = withinSources([query], () => executeQuery(schema, request, { dataset }));
  if (flags.json) return printJson(answer);
  printWarnings(answer.warnings);
  printLines([...resultLines(answer), ...(answer.analysis ? analysisLines(answer.analysis) : [])]);
}

export function runCommand(): Command {
  const command = withQueryFlags(new Command('run'))
    .description("execute a statement's plan on a dataset")
    .option('--max-rows <count>', 'the most rows to print', parseCount, DEFAULT_MAX_ROWS)
    .option('--analyze', 'count and time each operator, as EXPLAIN ANALYZE does');
  return withSharedFlags(command).action(runQuery);
}
