import './what-if.css';
import { useState } from 'preact/hooks';
import { tablesIn } from '../plan/flow.js';
import type { Answers } from '../session/use-answers.js';
import type { InputControls } from '../session/use-inputs.js';
import { Choice } from '../ui/choice.js';
import { IndexList } from './index-list.js';
import { changesAnything, NO_CHANGE, type WhatIf, withoutStatement } from './scenario.js';
import { SizeSlider } from './size-slider.js';

const CACHE_STATES: readonly (readonly [WhatIf['cached'], string])[] = [
  [undefined, 'As given'],
  ['cold', 'Cold'],
  ['warm', 'Warm'],
];

interface Props {
  readonly controls: InputControls;
  readonly answers: Answers;
}

export function WhatIfPanel({
  controls: {
    draft: { whatIf },
    edit,
    apply,
  },
  answers: { catalog, current },
}: Props) {
  const [picked, setPicked] = useState<string>();
  const all = catalog.latest?.tables ?? [];
  const used = current.plan.latest ? tablesIn(current.plan.latest.plan) : [];
  const tables = [
    ...used.flatMap((name) => all.filter((table) => table.name === name)),
    ...all.filter(({ name }) => !used.includes(name)),
  ];
  const table = tables.find(({ name }) => name === picked) ?? tables.at(0);
  const change = (next: WhatIf) => apply({ whatIf: next });

  return (
    <section class="what-if" aria-label="What if">
      <div class="toolbar">
        <h2 class="eyebrow">What if</h2>
        <button class="button quiet" disabled={!changesAnything(whatIf)} onClick={() => change(NO_CHANGE)}>
          Reset
        </button>
      </div>
      {table && (
        <div class="fields">
          <label for="what-if-table">Table</label>
          <select id="what-if-table" value={table.name} onChange={(event) => setPicked(event.currentTarget.value)}>
            {tables.map(({ name }) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
          <span>Indexes</span>
          <IndexList table={table} whatIf={whatIf} onChange={change} />
          <span>Size</span>
          <SizeSlider table={table} whatIf={whatIf} onChange={(next) => edit({ whatIf: next })} />
          <span>Cache</span>
          <Choice
            label="Buffer pool"
            options={CACHE_STATES}
            value={whatIf.cached}
            onChange={(cached) => change({ ...whatIf, cached })}
          />
        </div>
      )}
      <ul class="statements">
        {whatIf.statements.map((statement) => (
          <li key={statement}>
            <code>{statement}</code>
            <button
              class="button quiet"
              aria-label={`Undo ${statement}`}
              onClick={() => change(withoutStatement(whatIf, statement))}
            >
              Undo
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
