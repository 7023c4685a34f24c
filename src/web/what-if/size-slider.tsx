import { useState } from 'preact/hooks';
import type { TableSummary } from '../api/client.js';
import { counted, figure } from '../ui/format.js';
import { factorOf, type WhatIf, withFactor } from './scenario.js';

const FACTORS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];

interface Props {
  readonly table: TableSummary;
  readonly whatIf: WhatIf;
  readonly onChange: (whatIf: WhatIf) => void;
}

export function SizeSlider({ table, whatIf, onChange }: Props) {
  const [alone, setAlone] = useState(typeof whatIf.scale !== 'number');
  const target = alone ? table.name : undefined;
  const factor = factorOf(whatIf, table.name);
  const reading = `${figure(factor)}×`;

  function retarget(only: boolean) {
    setAlone(only);
    onChange(withFactor(whatIf, factor, only ? table.name : undefined));
  }

  return (
    <div class="size">
      <input
        type="range"
        aria-label="Table size"
        aria-valuetext={reading}
        max={FACTORS.length - 1}
        value={FACTORS.findLastIndex((step) => step <= factor)}
        onInput={(event) => onChange(withFactor(whatIf, FACTORS[event.currentTarget.valueAsNumber], target))}
      />
      <strong>{reading}</strong>
      <label class="muted">
        <input type="checkbox" checked={alone} onChange={() => retarget(!alone)} /> only this table
      </label>
      <span class="muted">{table.rows !== undefined && counted(Math.round(table.rows * factor), 'row')}</span>
    </div>
  );
}
