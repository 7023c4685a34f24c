import type { ExecutionAnswer } from '../../core/execute-query.js';
import type { Plan } from '../api/client.js';
import { counted } from '../ui/format.js';
import { Grid } from './grid.js';
import { Listing } from './listing.js';

export function TraditionalView({
  plan: {
    explain: { traditional = [] },
    rewritten,
  },
}: {
  readonly plan: Plan;
}) {
  return (
    <div class="page">
      <Grid columns={Object.keys(traditional[0] ?? {})} rows={traditional.map(Object.values)} wraps />
      <Listing title="The statement after MySQL’s rewrites" text={rewritten} wraps />
    </div>
  );
}

export function JsonView({ plan }: { readonly plan: Plan }) {
  return (
    <div class="page">
      <Listing title="EXPLAIN FORMAT=JSON" text={JSON.stringify(plan.explain.json, null, 2)} />
    </div>
  );
}

export function TreeView({ plan, run }: { readonly plan: Plan; readonly run?: ExecutionAnswer }) {
  return (
    <div class="page">
      <Listing title="EXPLAIN FORMAT=TREE" text={plan.explain.tree ?? ''} />
      {run?.analysis && <Listing title="EXPLAIN ANALYZE" text={run.analysis.text} />}
    </div>
  );
}

export function RowsView({ run: { columns, rows, truncated, matchedRows } }: { readonly run: ExecutionAnswer }) {
  if (matchedRows !== undefined)
    return <p class="empty">The statement would touch {counted(matchedRows, 'row')}. The dataset never changes.</p>;
  return (
    <div class="page">
      <p class="muted">
        {truncated && 'The first '}
        {counted(rows.length, 'row')}
      </p>
      <Grid columns={columns.map(({ name }) => name)} rows={rows} />
    </div>
  );
}
