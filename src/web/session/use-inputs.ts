import { useEffect, useState } from 'preact/hooks';
import type { Inputs } from './inputs.js';

const PAUSE_MS = 400;

export interface InputControls {
  /** What the editors show. */
  readonly draft: Inputs;
  /** What is planned: the draft as of the last pause in typing. */
  readonly inputs: Inputs;
  /** For typing and dragging. */
  readonly edit: (change: Partial<Inputs>) => void;
  /** Takes effect at once. */
  readonly apply: (change: Partial<Inputs>) => void;
}

export function useInputs(initial: Inputs): InputControls {
  const [{ draft, inputs }, setState] = useState({ draft: initial, inputs: initial });

  const edit = (change: Partial<Inputs>) => setState((state) => ({ ...state, draft: { ...state.draft, ...change } }));
  const apply = (change: Partial<Inputs>) =>
    setState((state) => {
      const next = { ...state.draft, ...change };
      return { draft: next, inputs: next };
    });

  useEffect(() => {
    if (draft === inputs) return undefined;
    const timer = setTimeout(() => apply({}), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft, inputs]);

  return { draft, inputs, edit, apply };
}
