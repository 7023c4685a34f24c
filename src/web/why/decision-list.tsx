import './why.css';
import { useMemo } from 'preact/hooks';
import type { TraceDocument } from '../../trace/trace.js';
import { Alternatives } from './alternatives.js';
import { readDecisions, type TableDecision } from './decisions.js';

export function DecisionList({ trace }: { readonly trace: TraceDocument }) {
  const blocks = useMemo(() => readDecisions(trace), [trace]);
  if (blocks.length === 0) return <p class="empty">This statement leaves the optimizer nothing to choose.</p>;
  return (
    <>
      {trace.truncated && (
        <p class="notice">
          The trace reached its size limit. What follows is the best order found until then, which may not be the final
          one.
        </p>
      )}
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
              <Alternatives title="The furthest that each first table came" alternatives={joinOrders} />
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
