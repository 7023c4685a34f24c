import { acceptCompletion, autocompletion, closeBrackets } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { Compartment, type EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Problem } from '../api/problem.js';
import { appearance } from './appearance.js';

interface Props {
  readonly label: string;
  readonly hint: string;
  readonly text: string;
  readonly language: Extension;
  readonly problem?: Problem;
  readonly onChange: (text: string) => void;
}

const languageSlot = new Compartment();

/** Left to itself, Chrome types over a selection with an inline style, which the content security policy refuses. */
function typeOverSelection({ inputType, data: text }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  const { from, to } = state.selection.main;
  if (inputType !== 'insertText' || text === null || from === to) return false;
  const insert = () => state.update(state.replaceSelection(text), { userEvent: 'input.type', scrollIntoView: true });
  if (!state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, text, insert)))
    view.dispatch(insert());
  return true;
}

const behaviour = [
  lineNumbers(),
  EditorView.lineWrapping,
  history(),
  bracketMatching(),
  closeBrackets(),
  autocompletion({ icons: false }),
  // Mod-Enter and dropped files belong to the page. Tab leaves the editor unless a completion is open.
  keymap.of([
    { key: 'Mod-Enter', run: () => true },
    { key: 'Tab', run: acceptCompletion },
    ...defaultKeymap,
    ...historyKeymap,
  ]),
  EditorView.domEventHandlers({
    beforeinput: typeOverSelection,
    drop: (event) => Boolean(event.dataTransfer?.files.length),
  }),
];

export function Editor({ label, hint, text, language, problem, onChange }: Props) {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const latest = useRef({ text, onChange });
  latest.current.onChange = onChange;

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its style sheet instead of writing a <style>, which the policy would refuse.
    const root = host.current?.attachShadow({ mode: 'open' });
    const reportEdits = EditorView.updateListener.of(({ docChanged, state }) => {
      if (!docChanged || state.doc.toString() === latest.current.text) return;
      latest.current.text = state.doc.toString();
      latest.current.onChange(latest.current.text);
    });
    const named = EditorView.contentAttributes.of({ 'aria-label': label });
    const extensions = [behaviour, appearance, languageSlot.of(language), placeholder(hint), named, reportEdits];
    view.current = new EditorView({ root, parent: root, doc: text, extensions });
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    if (text === latest.current.text) return;
    latest.current.text = text;
    view.current?.dispatch({ changes: { from: 0, to: view.current.state.doc.length, insert: text } });
  }, [text]);

  useLayoutEffect(() => view.current?.dispatch({ effects: languageSlot.reconfigure(language) }), [language]);

  useLayoutEffect(() => {
    const state = view.current?.state;
    if (state) view.current?.dispatch(setDiagnostics(state, diagnosticsOf(state, problem)));
  }, [problem]);

  return <div class="editor" ref={host} />;
}

/** Marks the word at the problem's position. The text may have changed since it was sent. */
function diagnosticsOf(state: EditorState, problem: Problem | undefined): Diagnostic[] {
  if (!problem?.position) return [];
  const line = state.doc.line(Math.min(problem.position.line, state.doc.lines));
  const from = Math.min(line.from + problem.position.column - 1, line.to);
  const word = /^(?:[\p{L}\p{N}_$.`]+|.?)/u.exec(state.sliceDoc(from, line.to))?.[0] ?? '';
  return [{ from, to: from + word.length, severity: 'error', message: problem.message }];
}
