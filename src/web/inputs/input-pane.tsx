import './inputs.css';
import { useMemo, useState } from 'preact/hooks';
import type { InputName } from '../api/problem.js';
import { Editor } from '../editor/editor.js';
import { JSON_LANGUAGE, sqlLanguage } from '../editor/languages.js';
import type { Answers } from '../session/use-answers.js';
import type { InputControls } from '../session/use-inputs.js';
import { Failure } from '../ui/failure.js';
import { TabPanel, Tabs } from '../ui/tabs.js';
import { DataPanel } from './data-panel.js';

const EDITORS = [
  { id: 'sql', label: 'Query', isSql: true, hint: 'One SQL statement' },
  { id: 'schema', label: 'Schema', isSql: true, hint: 'CREATE TABLE statements, a dump or migrations' },
  { id: 'statistics', label: 'Statistics', isSql: false, hint: 'The statistics.json that `dryplan capture` writes' },
  {
    id: 'options',
    label: 'Options',
    isSql: false,
    hint: '{ "settings": { "optimizer_switch": "skip_scan=off" }, "parameters": [42] }',
  },
] as const;

const TABS = [...EDITORS, { id: 'data', label: 'Data' }] as const;

interface Props {
  readonly controls: InputControls;
  readonly answers: Answers;
  readonly onFiles: (files: File[]) => void;
}

export function InputPane({
  controls: { draft, edit, apply },
  answers: { catalog, dataset, problem },
  onFiles,
}: Props) {
  const [selected, setSelected] = useState<InputName>('sql');
  const sql = useMemo(() => sqlLanguage(catalog.latest?.tables ?? []), [catalog.latest]);
  const tabs = TABS.map(({ id, label }) => ({ id, label, failing: problem?.input === id }));
  return (
    <section class="input-pane" aria-label="Inputs">
      <Tabs label="Inputs" tabs={tabs} selected={selected} onSelect={setSelected} />
      {EDITORS.map(({ id, label, isSql, hint }) => (
        <TabPanel key={id} id={id} hidden={id !== selected}>
          <Editor
            label={label}
            hint={hint}
            text={draft[id]}
            language={isSql ? sql : JSON_LANGUAGE}
            problem={problem?.input === id ? problem : undefined}
            onChange={(text) => edit({ [id]: text })}
          />
        </TabPanel>
      ))}
      <TabPanel id="data" hidden={selected !== 'data'}>
        <DataPanel
          data={draft.data}
          dataset={dataset.value}
          onFiles={onFiles}
          onRemove={() => apply({ data: undefined })}
        />
      </TabPanel>
      {problem && <Failure problem={problem} />}
    </section>
  );
}
