import './plan.css';
import { useMemo, useState } from 'preact/hooks';
import type { PlanNode } from '../../explain/describe.js';
import { constantFlows, flowOf, proportionsOf, type Stage, stagesOf } from './flow.js';
import { FlowView } from './flow-view.js';
import { Inspector } from './inspector.js';

interface Props {
  readonly plan: PlanNode;
  /** There is no room for the inspector until an operator is picked. */
  readonly narrow?: boolean;
}

export function PlanPicture({ plan, narrow }: Props) {
  const flow = useMemo(() => flowOf(plan), [plan]);
  const constants = useMemo(() => constantFlows(plan), [plan]);
  const [picked, setPicked] = useState<string>();
  const stages = [...constants, flow].flatMap(stagesOf);
  const proportions = proportionsOf(flow);
  const costliest = stages.reduce((most, stage) => (stage.cost > most.cost ? stage : most));
  const selected = stages.find(({ id }) => id === picked) ?? (narrow ? undefined : costliest);
  const onSelect = ({ id }: Stage) => setPicked(narrow && id === picked ? undefined : id);
  const canvas = { proportions, selected, onSelect };

  return (
    <div class={narrow ? 'picture narrow' : 'picture'}>
      <div class="canvas">
        {constants.length > 0 && (
          <div class="constants">
            <h3 class="eyebrow">Read once, while planning</h3>
            {constants.map((constant) => (
              <FlowView key={constant[0].id} flow={constant} canvas={canvas} />
            ))}
          </div>
        )}
        <FlowView flow={flow} canvas={canvas} />
      </div>
      {selected && <Inspector stage={selected} share={proportions.costShare(selected)} />}
    </div>
  );
}
