import './why.css';
import { Alternatives } from './alternatives.js';
import type { TableDecision } from './table-decision.js';
import type { Reasoning } from './reasoning.js';

const CAVEATS: Record<Reasoning['extent'], string | undefined> = {
  whole: undefined,
  'chosen order':
    'MySQL tries more join orders here than a trace can hold. These are its choices within the order that won.',
  cut: 'The trace reached its size limit. This is the best order found until then, which may not be the final one.',
};

export function DecisionList({ blocks, extent }: Reasoning) {
  if (blocks.length === 0 && extent === 'whole')
    return <p class="empty">This statement leaves the optimizer nothing to choose.</p>;
  return (
    <>
      {CAVEATS[extent] && <p class="notice">{CAVEATS[extent]}</p>}
      {blocks.map(({ select, joinOrders, tables }, at) => (
        <section key={at}>
          <h2 class="eyebrow">
            How each table is read{blocks.length > 1 && select !== undefined && ` in select #${select}`}
          </h2>
          {tables.map((table, place) => (
            <TableCard key={place} decision={table} place={place + 1} />
          ))}
          {joinOrders.length > 0 && (
            <article class="decision">
              <h3>Join order</h3>
              <Alternatives title="The best order found for each first table" alternatives={joinOrders} />
            </article>
          )}
        </section>
      ))}
    </>
  );
}

function TableCard({ decision, place }: { readonly decision: TableDecision; readonly place: number }) {
  const { table, alias, rounds, unusableIndexes, note } = decision;
  return (
    <article class="decision" aria-label={alias}>
      <h3>
        <span class="badge">{place}</span> {table} {alias !== table && <small>{alias}</small>}
      </h3>
      {note && <p class="muted">{note}</p>}
      {rounds.map((round, at) => (
        <Alternatives key={at} {...round} />
      ))}
      {unusableIndexes.length > 0 && (
        <p class="muted">
          No usable condition for <code>{unusableIndexes.join(', ')}</code>
        </p>
      )}
    </article>
  );
}
