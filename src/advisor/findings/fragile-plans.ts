// Plans that may be fine today and turn bad with slightly different data.
import { stepsOf } from '../../plan/walk.js';
import { amount, percent, rowCount, tableLabel } from '../wording.js';
import { type Finding, MANY_ROWS, severityFor } from './finding.js';
import { about, type Inspection, type TableRead } from './inspection.js';

/** A condition that keeps more than this share soon finds its rows wherever the walk starts. */
const SELECTIVE_SHARE = 0.2;
/** InnoDB's sampled statistics easily move a cost by this factor. */
const CLOSE_FACTOR = 1.15;

export function orderingFindings(read: TableRead, inspection: Inspection): Finding[] {
  const { step, block, tableRows, keptShare, fetched } = read;
  const { access } = step;
  const { limit } = block.block;
  const walksInOrder = read.drives && access.kind === 'index-scan' && block.ordering.givenByIndex === 'order';
  if (!walksInOrder || !limit || tableRows < MANY_ROWS || keptShare > SELECTIVE_SHARE) return [];
  const passedOver = step.possibleKeys.filter((name) => name !== access.index.name);
  const choice = `For ORDER BY … LIMIT, MySQL walks ${access.index.name} in order${passedOver.length > 0 ? ` rather than filter by ${passedOver.join(' or ')}` : ''}`;
  const risk = `That takes about ${rowCount(fetched)} if the matches are spread evenly, and up to all ${rowCount(tableRows)} of ${tableLabel(step)} if they are rare or lie at the far end`;
  const suggestion =
    passedOver.length > 0
      ? "Index the filter's columns followed by the order's, or turn the switch off with /*+ SET_VAR(optimizer_switch = 'prefer_ordering_index=off') */."
      : "Index the filter's columns followed by the order's.";
  return [
    {
      code: 'order-by-limit-switch',
      severity: passedOver.length > 0 ? severityFor(tableRows) : severityFor(fetched),
      ...about(read),
      index: access.index.name,
      message: `${choice}. ${risk}.`,
      ...(inspection.indexRemedy(read) ?? { suggestion }),
    },
  ];
}

const margin = (winner: number, loser: number): string =>
  loser < 1.01 * winner
    ? `costs about the same, ${amount(loser)}`
    : `costs ${amount(loser)} against ${amount(winner)}, only ${percent(loser / winner - 1)} more`;

const isClose = (winner: number, loser: number): boolean => loser >= winner && loser <= CLOSE_FACTOR * winner;

const TAKEOVER = 'A small change in the data or its statistics could make it take over.';

function accessRunnerUp(read: TableRead, inspection: Inspection): Finding[] {
  const { step, block } = read;
  const { access } = step;
  const usesIndex = access.kind === 'range' || access.kind === 'lookup';
  if (step.possibleKeys.length === 0 || (!usesIndex && access.kind !== 'table-scan')) return [];
  const used = usesIndex ? access.index.name : undefined;
  const options = inspection.alternativesOf(block)?.accesses.get(step.relation.alias) ?? [];
  const winner = options.find(({ index }) => index === used);
  // A lookup is costed far below its range, and a range that needs no row lookups is a scan in all but name.
  const primary = step.table.primaryKey?.name;
  const scanCompetes = access.kind === 'range' && used !== primary && !step.covering;
  const competes = (index?: string): boolean => (index === undefined ? scanCompetes : usesIndex || index !== primary);
  const rivals = options.filter((option) => option !== winner && competes(option.index));
  const rival = winner && rivals.find(({ cost }) => isClose(winner.cost, cost));
  if (!rival) return [];
  const label = (index: string | undefined): string => index ?? 'a table scan';
  return [
    {
      code: 'close-runner-up',
      severity: 'info',
      ...about(read),
      index: rival.index,
      message: `MySQL reads ${tableLabel(step)} by ${label(used)}, but ${label(rival.index)} ${margin(winner.cost, rival.cost)}. ${TAKEOVER}`,
      ...(inspection.indexRemedy(read) ?? {
        suggestion: 'Time both plans, and if they differ, pin the better with an index hint.',
      }),
    },
  ];
}

function joinRunnerUp(read: TableRead, inspection: Inspection): Finding[] {
  const order = stepsOf(read.block.join).filter(({ access }) => access.kind !== 'const');
  if (order.length < 2 || read.block.join.spans.length > 0) return [];
  const aliases = order.map(({ relation }) => relation.alias);
  const whole =
    inspection.alternativesOf(read.block)?.joins.filter((join) => join.aliases.length === order.length) ?? [];
  const winner = whole.find((join) => join.aliases.every((alias, at) => alias === aliases[at]));
  const rival = winner && whole.find((join) => join.aliases[0] !== aliases[0] && isClose(winner.cost, join.cost));
  if (!rival) return [];
  return [
    {
      code: 'close-runner-up',
      severity: 'info',
      ...about(read),
      message: `MySQL joins in the order ${aliases.join(', ')}, but ${rival.aliases.join(', ')} ${margin(winner.cost, rival.cost)}. ${TAKEOVER}`,
      suggestion: 'Time both orders, and if they differ, pin the better with a JOIN_ORDER hint.',
    },
  ];
}

export const runnerUpFindings = (read: TableRead, inspection: Inspection): Finding[] =>
  read.drives && read.fetched >= MANY_ROWS
    ? [...accessRunnerUp(read, inspection), ...joinRunnerUp(read, inspection)]
    : [];
