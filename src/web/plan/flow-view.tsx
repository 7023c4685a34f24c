import { counted } from '../ui/format.js';
import { type Flow, outputOf, type Proportions, type Stage } from './flow.js';
import { StageCard } from './stage-card.js';

interface Canvas {
  readonly proportions: Proportions;
  readonly selected?: Stage;
  readonly onSelect: (stage: Stage) => void;
}

/** A junction leaves room for its sides. One that reads a table has more to say than a join. */
function shapeOf({ sides, node }: Stage): string | undefined {
  if (sides.length === 0) return undefined;
  return node.alias === undefined ? 'junction' : 'junction wide';
}

export function FlowView({ flow, canvas }: { readonly flow: Flow; readonly canvas: Canvas }) {
  return (
    <ol class="flow">
      {flow.map((stage, at) => (
        <li key={stage.id} class={shapeOf(stage)}>
          <div class="trunk">
            {at > 0 && <Edge from={flow[at - 1]} direction="down" canvas={canvas} />}
            <StageCard
              stage={stage}
              share={canvas.proportions.costShare(stage)}
              selected={stage === canvas.selected}
              onSelect={() => canvas.onSelect(stage)}
            />
          </div>
          {stage.sides.length > 0 && (
            <div class="sides">
              {stage.sides.map((side) => (
                <div key={side[0].id} class="side">
                  <Edge from={side[side.length - 1]} direction="across" canvas={canvas} />
                  <FlowView flow={side} canvas={canvas} />
                </div>
              ))}
            </div>
          )}
        </li>
      ))}
    </ol>
  );
}

interface EdgeProps {
  readonly from: Stage;
  readonly direction: 'down' | 'across';
  readonly canvas: Canvas;
}

function Edge({ from, direction, canvas }: EdgeProps) {
  const { rows, actual } = outputOf(from);
  const known = rows ?? actual?.rows;
  return (
    <div
      class={`edge ${direction} ${known === undefined ? 'unknown' : ''}`}
      style={{ '--width': `${canvas.proportions.edgeWidth(known)}px` }}
    >
      {direction === 'down' && rows !== undefined && <span>{counted(rows, 'row')}</span>}
      {direction === 'down' && from.filter && actual && (
        <span class="actual">actual {counted(actual.rows, 'row')}</span>
      )}
    </div>
  );
}
