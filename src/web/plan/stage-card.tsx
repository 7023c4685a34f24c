import type { PlanNode } from '../../explain/describe.js';
import { Bar } from '../ui/bar.js';
import { counted, figure, percent, times } from '../ui/format.js';
import { captionOf, detailOf, isSlight, misestimate } from './captions.js';
import type { Stage } from './flow.js';

interface Props {
  readonly stage: Stage;
  readonly share: number;
  readonly selected: boolean;
  readonly onSelect: () => void;
}

export function StageCard({ stage, share, selected, onSelect }: Props) {
  const { node, filter, cost } = stage;
  const { title, tone } = captionOf(node);
  const readsTable = node.alias !== undefined;
  const detail = detailOf(node);
  const conditions = [readsTable && node.condition, filter?.condition].filter(Boolean).join(' and ');
  return (
    <button
      class={`stage ${tone} ${isSlight(node) && !stage.repeated ? 'slight' : ''}`}
      style={{ '--share': share }}
      aria-pressed={selected}
      onClick={onSelect}
    >
      <span class="stage-head">
        <span class="stage-title">{title}</span>
        {readsTable && <TableName node={node} />}
        {cost > 0 && (
          <span class="stage-cost" title={`Cost ${figure(cost)}`}>
            {percent(share)}
          </span>
        )}
      </span>
      {(node.index !== undefined || detail !== undefined) && (
        <code class="stage-line">
          {node.index !== undefined && <b>{node.index}</b>} {node.covering && node.index && <i>covering</i>}{' '}
          <span>{detail}</span>
        </code>
      )}
      {conditions && (
        <code class="stage-line">
          <i>where</i> {conditions}
        </code>
      )}
      {(readsTable || node.actual) && <RowCounts stage={stage} />}
      {cost > 0 && <Bar share={share} />}
    </button>
  );
}

function TableName({ node: { table, alias } }: { readonly node: PlanNode }) {
  return (
    <span class="stage-table">
      {table ?? alias} {table !== undefined && alias !== table && <small>{alias}</small>}
    </span>
  );
}

function RowCounts({ stage: { node, repeated } }: { readonly stage: Stage }) {
  const { rows, actual } = node;
  const factor = misestimate(node);
  if (rows === undefined && !actual) return null;
  return (
    <span class="stage-rows">
      {rows !== undefined && (
        <span>
          {actual ? 'estimated' : 'reads'} {counted(rows, 'row')}
          {repeated && ' each time'}
        </span>
      )}
      {actual && (
        <span class="actual">
          {actual.loops === 0 ? 'never ran' : `actual ${figure(actual.rows)}`}
          {actual.loops > 1 && ` × ${counted(actual.loops, 'loop')}`}
        </span>
      )}
      {factor && <span class="badge warning">{times(factor)} off</span>}
    </span>
  );
}
