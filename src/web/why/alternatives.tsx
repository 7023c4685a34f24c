import { Bar } from '../ui/bar.js';
import { figure } from '../ui/format.js';
import type { Alternative } from './alternative.js';
import type { Round } from './table-decision.js';

const RANGES_SHOWN = 4;
const OUTCOMES: Record<Alternative['outcome'], string> = { chosen: 'Chosen', ahead: 'Ahead', lost: 'Lost' };

export function Alternatives({ title, alternatives }: Round) {
  const costs = alternatives.flatMap(({ cost }) => cost ?? []);
  const highest = Math.max(...costs, Number.MIN_VALUE);
  return (
    <table class="alternatives">
      <thead>
        <tr>
          <th colSpan={2}>{title}</th>
          <th class="number">{alternatives.some(({ rows }) => rows !== undefined) && 'Rows'}</th>
          <th class="number">{costs.length > 0 && 'Cost'}</th>
          <th colSpan={2} />
        </tr>
      </thead>
      <tbody>
        {alternatives.map(({ method, index, ranges = [], rows, cost, outcome, reason }, at) => (
          <tr key={at} class={outcome}>
            <td class="outcome">
              <span class="badge">{OUTCOMES[outcome]}</span>
            </td>
            <td class="method">
              {method} {index && <code>{index}</code>}
              {ranges.length > 0 && <Ranges ranges={ranges} />}
            </td>
            <td class="number">{rows !== undefined && figure(rows)}</td>
            <td class="number">{cost !== undefined && figure(cost)}</td>
            <td class="cost-bar">{cost !== undefined && costs.length > 1 && <Bar share={cost / highest} />}</td>
            <td class="reason">{reason}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Ranges({ ranges }: { readonly ranges: readonly string[] }) {
  const rest = ranges.slice(RANGES_SHOWN);
  return (
    <div class="ranges">
      <code>{ranges.slice(0, RANGES_SHOWN).join('\n')}</code>
      {rest.length > 0 && (
        <details>
          <summary>{rest.length} more</summary>
          <code>{rest.join('\n')}</code>
        </details>
      )}
    </div>
  );
}
