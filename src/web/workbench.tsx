import './workbench.css';
import { useState } from 'preact/hooks';
import { Problem } from './api/problem.js';
import { Header } from './header/header.js';
import { KeyDialog } from './header/key-dialog.js';
import { DropTarget } from './inputs/drop-target.js';
import { inputsFrom, readFile } from './inputs/files.js';
import { InputPane } from './inputs/input-pane.js';
import { OpenButton } from './inputs/open-button.js';
import { ResultPane } from './results/result-pane.js';
import { EXAMPLE } from './session/example.js';
import type { Inputs } from './session/inputs.js';
import { linkTo } from './session/link.js';
import { useAnswers } from './session/use-answers.js';
import { useInputs } from './session/use-inputs.js';
import { CopyButton } from './ui/copy-button.js';
import { Failure } from './ui/failure.js';
import { NO_CHANGE, withStatement } from './what-if/scenario.js';
import { WhatIfPanel } from './what-if/what-if-panel.js';

interface Props {
  readonly initial: Inputs;
  readonly apiKey: string;
  readonly onKey: (key: string) => void;
}

export function Workbench({ initial, apiKey, onKey }: Props) {
  const controls = useInputs(initial);
  const { draft, inputs, apply } = controls;
  const [attempt, setAttempt] = useState(0);
  const [fileProblem, setFileProblem] = useState<Problem>();
  const answers = useAnswers(inputs, apiKey, attempt);
  const shared = draft === inputs ? (answers.whatIf ?? answers.current).plan.value : undefined;

  async function open(files: File[]) {
    try {
      const given = inputsFrom(await Promise.all(files.map(readFile)));
      // The example's figures must not pass for those of the user's tables of the same names.
      const statistics = draft.statistics === EXAMPLE.statistics ? '' : draft.statistics;
      apply(given.schema === undefined ? given : { statistics, database: undefined, whatIf: NO_CHANGE, ...given });
      setFileProblem(undefined);
    } catch (error) {
      setFileProblem(new Problem(`The files cannot be opened. ${Problem.from(error).message}`));
    }
  }

  function planNow(event: KeyboardEvent) {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    apply({});
    if (answers.problem && !answers.problem.input) setAttempt(attempt + 1);
  }

  const tryOut = (statements: readonly string[]) => apply({ whatIf: statements.reduce(withStatement, draft.whatIf) });

  return (
    <>
      <Header>
        <OpenButton label="Open files…" onFiles={open} />
        <CopyButton label="Copy link" text={shared && (() => linkTo(shared.id))} />
        <KeyDialog apiKey={apiKey} refused={answers.problem?.needsKey ?? false} onSave={onKey} />
      </Header>
      {fileProblem && <Failure problem={fileProblem} />}
      <div class="workbench" onKeyDown={planNow}>
        <div class="sidebar">
          <InputPane controls={controls} answers={answers} onFiles={open} />
          <WhatIfPanel controls={controls} answers={answers} />
        </div>
        <ResultPane answers={answers} apiKey={apiKey} onTry={tryOut} />
      </div>
      <DropTarget onFiles={open} />
    </>
  );
}
