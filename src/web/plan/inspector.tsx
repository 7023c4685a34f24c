import { Fragment } from 'preact';
import type { PlanNode } from '../../explain/describe.js';
import { counted, figure, percent } from '../ui/format.js';
import { captionOf } from './captions.js';
import { outputOf, type Stage } from './flow.js';

const SOURCES: Record<NonNullable<PlanNode['estimateSource']>, string> = {
  pinned: 'a pinned figure',
  dataset: 'the dataset',
  statistics: 'table statistics',
  samples: 'sampled values',
  histogram: 'a histogram',
  guess: 'a guess',
};

function factsOf(stage: Stage, share: number): [name: string, value: string | undefined | false][] {
  const { node, filter, cost, repeated } = stage;
  const { actual } = outputOf(stage);
  const rowsOf = (of?: PlanNode) => of?.rows !== undefined && `${figure(of.rows)}${repeated ? ' each time' : ''}`;
  return [
    ['Table', node.table],
    ['Access type', node.access],
    ['Index', node.index && `${node.index}${node.covering ? ' (covering)' : ''}`],
    ['Own cost', cost > 0 && `${figure(cost)} (${percent(share)})`],
    ['Estimated rows', rowsOf(node)],
    ['After the filter', rowsOf(filter)],
    ['Estimated from', node.estimateSource && SOURCES[node.estimateSource]],
    ['Actual rows out', actual && `${figure(actual.rows)} × ${counted(actual.loops, 'loop')}`],
    ['Time with inputs', actual && `${figure(actual.totalMs * actual.loops)} ms`],
  ];
}

export function Inspector({ stage, share }: { readonly stage: Stage; readonly share: number }) {
  const { title, meaning } = captionOf(stage.node);
  return (
    <aside class="inspector" aria-label="Selected operator">
      <h3>{title}</h3>
      <p class="muted">{meaning}</p>
      <dl>
        {factsOf(stage, share).map(
          ([name, value]) =>
            value && (
              <Fragment key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </Fragment>
            ),
        )}
      </dl>
      <h4 class="eyebrow">In MySQL’s words</h4>
      <code>{stage.node.label}</code>
      {stage.filter && <code>{stage.filter.label}</code>}
    </aside>
  );
}
