import type { QueryComparison, Verdict as Kind } from '../../advisor/compare.js';
import { difference } from '../ui/format.js';

const HEADLINES: Record<Kind, string> = {
  same: 'The same plan',
  improved: 'Better',
  regressed: 'Worse',
  changed: 'A different plan',
  broken: 'The query no longer works',
};

const CHANGES_SHOWN = 4;

export function Verdict({
  comparison: { verdict, costBefore, costAfter, changes },
}: {
  readonly comparison: QueryComparison;
}) {
  const messages = changes.filter(({ kind }) => kind !== 'cost').map(({ message }, at) => <li key={at}>{message}</li>);
  const workDiffers = costBefore !== null && costAfter !== null && costBefore !== costAfter;
  return (
    <section class={`verdict ${verdict}`} aria-label="Comparison">
      <strong>
        {HEADLINES[verdict]}
        {workDiffers && `: ${difference(costBefore, costAfter)} work`}
      </strong>
      <ul>{messages.slice(0, CHANGES_SHOWN)}</ul>
      {messages.length > CHANGES_SHOWN && (
        <details>
          <summary>{messages.length - CHANGES_SHOWN} more</summary>
          <ul>{messages.slice(CHANGES_SHOWN)}</ul>
        </details>
      )}
    </section>
  );
}
