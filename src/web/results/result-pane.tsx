import './results.css';
import { useState } from 'preact/hooks';
import { getTrace, type Plan } from '../api/client.js';
import type { Answers } from '../session/use-answers.js';
import { useRemote } from '../session/use-remote.js';
import { TraceView } from '../trace/trace-view.js';
import { Awaited } from '../ui/awaited.js';
import { Choice } from '../ui/choice.js';
import { Failure } from '../ui/failure.js';
import { type Tab, TabPanel, Tabs } from '../ui/tabs.js';
import { DecisionList } from '../why/decision-list.js';
import { Findings } from '../why/findings.js';
import { reasoningOf } from '../why/reasoning.js';
import { JsonView, RowsView, TraditionalView, TreeView } from './explain-views.js';
import { PlanView } from './plan-view.js';
import { WarningList } from './warning-list.js';

type View = 'plan' | 'why' | 'traditional' | 'json' | 'tree' | 'trace' | 'rows';

const SIDES = [
  [false, 'Current'],
  [true, 'What if'],
] as const;

const tabsFor = (plan: Plan | undefined): Tab<View>[] => [
  { id: 'plan', label: 'Plan' },
  { id: 'why', label: 'Why this plan?', badge: plan?.findings.length },
  { id: 'traditional', label: 'EXPLAIN' },
  { id: 'json', label: 'JSON' },
  { id: 'tree', label: 'Tree' },
  { id: 'trace', label: 'Trace' },
  { id: 'rows', label: 'Rows' },
];

interface Props {
  readonly answers: Answers;
  readonly apiKey: string;
  readonly onTry: (statements: readonly string[]) => void;
}

export function ResultPane({ answers, apiKey, onTry }: Props) {
  const { catalog, dataset, current, whatIf, problem, pending } = answers;
  const [view, setView] = useState<View>('plan');
  const [prefersWhatIf, setPrefersWhatIf] = useState(true);
  const side = whatIf && prefersWhatIf ? whatIf : current;
  const plan = side.plan.latest;
  const reasoning = useRemote(apiKey, plan && view === 'why' ? (call) => reasoningOf(call, plan) : undefined, [plan]);
  const trace = useRemote(apiKey, plan && view === 'trace' ? (call) => getTrace(call, plan.id) : undefined, [plan]);

  function tryFinding(ddl: string) {
    onTry([ddl]);
    setView('plan');
  }

  function content() {
    if (!current.plan.latest) return <p class="empty">{problem ? 'There is no plan yet.' : 'Planning…'}</p>;
    if (view === 'plan') return <PlanView answers={answers} onTry={onTry} />;
    if (whatIf?.plan.problem && side === whatIf) return <Failure problem={whatIf.plan.problem} />;
    if (!plan) return <p class="empty">Planning…</p>;
    switch (view) {
      case 'why':
        return (
          <div class="page">
            <Findings findings={plan.findings} onTry={tryFinding} />
            <Awaited remote={reasoning}>{(value) => <DecisionList {...value} />}</Awaited>
          </div>
        );
      case 'traditional':
        return <TraditionalView plan={plan} />;
      case 'json':
        return <JsonView plan={plan} />;
      case 'tree':
        return <TreeView plan={plan} run={side.run.value} />;
      case 'trace':
        return <Awaited remote={trace}>{(document) => <TraceView trace={document} />}</Awaited>;
      case 'rows':
        if (!plan.query.dataset || problem)
          return <p class="empty">Add rows under Data, and a valid query runs on them.</p>;
        return <Awaited remote={side.run}>{(run) => <RowsView run={run} />}</Awaited>;
    }
  }

  return (
    <main class={problem ? 'result-pane outdated' : 'result-pane'} aria-busy={pending}>
      <Tabs label="Results" tabs={tabsFor(plan)} selected={view} onSelect={setView}>
        {whatIf && view !== 'plan' && (
          <Choice label="Which plan" options={SIDES} value={prefersWhatIf} onChange={setPrefersWhatIf} />
        )}
      </Tabs>
      <TabPanel key={view} id={view}>
        {content()}
      </TabPanel>
      <WarningList warnings={[plan, catalog.value, dataset.value].flatMap((answer) => answer?.warnings ?? [])} />
    </main>
  );
}
