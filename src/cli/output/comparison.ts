// A comparison for the terminal, for a pull request and for a CI system's test report.
import type { Comparison, QueryComparison, Verdict } from '../../advisor/compare.js';
import { amount, counted, workChange } from '../../advisor/wording.js';
import { tableLines } from './table.js';
import { oneLine, paragraph, printable } from './terminal.js';

export const VERDICTS: readonly Verdict[] = ['broken', 'regressed', 'changed', 'improved', 'same'];

const HEADINGS = ['Query', 'Verdict', 'Work before', 'Work after'];

const work = (cost: number | null): string => (cost === null ? '-' : amount(cost));
const cellsOf = (query: QueryComparison): string[] => [
  query.name,
  query.verdict,
  work(query.costBefore),
  work(query.costAfter),
];

/** The queries whose plan or work differs, the worst first. */
const notable = ({ queries }: Comparison): QueryComparison[] =>
  queries
    .filter(({ verdict }) => verdict !== 'same')
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));

function summaryOf({ queries, summary, costBefore, costAfter }: Comparison): string {
  const counts = VERDICTS.filter((verdict) => summary[verdict] > 0).map((verdict) => `${summary[verdict]} ${verdict}`);
  const total = `${amount(costBefore)} to ${amount(costAfter)}: ${workChange(costBefore, costAfter)}`;
  return `${counted(queries.length, 'query', 'queries')}: ${counts.join(', ')}. Weighted work goes from ${total}.`;
}

export function comparisonLines(comparison: Comparison): string[] {
  const queries = notable(comparison);
  const details = queries.flatMap(({ name, verdict, sql, changes }) => [
    `${name}: ${verdict}`,
    ...paragraph('  ', oneLine(sql)),
    ...changes.flatMap(({ message }) => paragraph('  - ', message)),
    '',
  ]);
  return [...details, ...(queries.length > 0 ? tableLines(HEADINGS, queries.map(cellsOf)) : []), summaryOf(comparison)];
}

/** A backslash is not enough for `@` and `#`, which hosts turn into mentions and links even when escaped. */
const markdownText = (text: string): string =>
  printable(text)
    .replace(/[\\`*_[\]<>|~&$]|:(?=\/\/)|^[-+=]|(?<=^\d+)[.)](?= )|(?<=www)\./g, '\\$&')
    .replace(/[@#]/g, '\\$&&#8203;');

function codeBlock(sql: string): string {
  const longest = (sql.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return [`${fence}sql`, ...sql.trim().split(/\r?\n/).map(printable), fence].join('\n');
}

export function comparisonMarkdown(comparison: Comparison): string {
  const queries = notable(comparison);
  const rows = [HEADINGS, ['---', '---', '---:', '---:'], ...queries.map((query) => cellsOf(query).map(markdownText))];
  const details = queries.flatMap(({ name, verdict, sql, changes }) => [
    `### ${markdownText(name)}: ${verdict}`,
    codeBlock(sql),
    changes.map(({ message }) => `- ${markdownText(message)}`).join('\n'),
  ]);
  const table = queries.length > 0 ? [rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n')] : [];
  return `${['## Query plans', summaryOf(comparison), ...table, ...details].join('\n\n')}\n`;
}

const xmlText = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function testCase({ name, verdict, sql, changes }: QueryComparison, failing: readonly Verdict[]): string {
  const details = [oneLine(sql), ...changes.map(({ message }) => message)].map(xmlText).join('\n');
  const body = failing.includes(verdict)
    ? `<failure type="${verdict}" message="${xmlText(changes.at(-1)?.message ?? verdict)}">${details}</failure>`
    : `<system-out>${verdict}: ${details}</system-out>`;
  return `    <testcase classname="dryplan" name="${xmlText(name)}">\n      ${body}\n    </testcase>\n`;
}

export function comparisonJunit({ queries }: Comparison, failing: readonly Verdict[]): string {
  const failures = queries.filter(({ verdict }) => failing.includes(verdict)).length;
  const counts = `tests="${queries.length}" failures="${failures}" errors="0"`;
  const suite = `  <testsuite name="dryplan compare" ${counts}>\n${queries.map((query) => testCase(query, failing)).join('')}  </testsuite>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n${suite}\n</testsuites>\n`;
}
