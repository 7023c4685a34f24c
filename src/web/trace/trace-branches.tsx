import { useState } from 'preact/hooks';
import type { TraceValue } from '../../trace/trace.js';
import { type Branch, branchesOf, isScalar, type Matches, previewOf } from './outline.js';

const PAGE_SIZE = 100;
const OPEN_LEVELS = 2;

interface Context {
  readonly depth: number;
  /** During a search, only these branches are shown until the reader asks for the rest. */
  readonly matches?: Matches;
  readonly highlight: string;
}

/** Only open branches are in the document, so a trace of any size costs what is on screen. */
export function TraceBranches({ value, depth, matches, highlight }: Context & { readonly value: TraceValue }) {
  const branches = [...branchesOf(value).entries()];
  // The fields around a match say what it means. The branches on the way to it need no company.
  const isOnTheWay = matches?.size && (Array.isArray(value) || [...matches.values()].every(({ size }) => size > 0));
  const [limit, setLimit] = useState(isOnTheWay ? 0 : PAGE_SIZE);
  const shown = branches.filter(([at]) => at < limit || matches?.has(at));
  return (
    <ul>
      {shown.map(([at, branch]) => (
        <TraceBranch key={at} branch={branch} depth={depth} matches={matches?.get(at)} highlight={highlight} />
      ))}
      {shown.length < branches.length && (
        <li>
          <button class="more" onClick={() => setLimit(limit + PAGE_SIZE)}>
            {branches.length - shown.length} more…
          </button>
        </li>
      )}
    </ul>
  );
}

function TraceBranch({ branch: { key, value }, depth, matches, highlight }: Context & { readonly branch: Branch }) {
  const [open, setOpen] = useState(highlight ? Boolean(matches?.size) : depth < OPEN_LEVELS);
  const name = (
    <span class="key">
      <Marked text={key} highlight={highlight} />
    </span>
  );
  if (isScalar(value)) {
    return (
      <li class="leaf">
        {name}:{' '}
        <span class={typeof value}>
          <Marked text={String(value)} highlight={highlight} />
        </span>
      </li>
    );
  }
  return (
    <li>
      <button aria-expanded={open} onClick={() => setOpen(!open)}>
        {name} <span class="muted">{previewOf(value)}</span>
      </button>
      {open && <TraceBranches value={value} depth={depth + 1} matches={matches} highlight={highlight} />}
    </li>
  );
}

function Marked({ text, highlight }: { readonly text: string; readonly highlight: string }) {
  const start = highlight ? text.toLowerCase().indexOf(highlight.toLowerCase()) : -1;
  if (start < 0) return <>{text}</>;
  const end = start + highlight.length;
  return (
    <>
      {text.slice(0, start)}
      <mark>{text.slice(start, end)}</mark>
      {text.slice(end)}
    </>
  );
}
