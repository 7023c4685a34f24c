import './trace.css';
import { useMemo, useState } from 'preact/hooks';
import type { TraceDocument } from '../../trace/trace.js';
import { CopyButton } from '../ui/copy-button.js';
import { search, type SearchResult } from './outline.js';
import { TraceBranches } from './trace-branches.js';

const MOST_MATCHES = 100;

const tally = ({ count, partial }: SearchResult): string =>
  partial ? `The first ${count} matches` : `${count || 'No'} ${count === 1 ? 'match' : 'matches'}`;

export function TraceView({ trace }: { readonly trace: TraceDocument }) {
  const [typed, setTyped] = useState('');
  const text = typed.trim();
  const found = useMemo(() => (text ? search(trace.steps, text, MOST_MATCHES) : undefined), [trace, text]);
  return (
    <div class="page">
      <div class="toolbar">
        <input
          type="search"
          aria-label="Search the trace"
          placeholder="Search keys and values"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <span class="muted" role="status">
          {found && tally(found)}
        </span>
        <CopyButton label="Copy JSON" text={() => JSON.stringify(trace, null, 2)} />
      </div>
      {trace.truncated && <p class="notice">The trace was cut at its size limit.</p>}
      {found?.count !== 0 && (
        <div class="trace">
          <TraceBranches key={text} value={trace.steps} depth={0} matches={found?.matches} highlight={text} />
        </div>
      )}
    </div>
  );
}
