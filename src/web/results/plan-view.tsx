import { PlanPicture } from '../plan/plan-picture.js';
import type { Answers, Side } from '../session/use-answers.js';
import { Failure } from '../ui/failure.js';
import { Suggestion } from '../what-if/suggestion.js';
import { Verdict } from '../what-if/verdict.js';
import { Figures } from './figures.js';

interface Props {
  readonly answers: Answers;
  readonly onTry: (statements: readonly string[]) => void;
}

export function PlanView({ answers: { current, whatIf, comparison, advice }, onTry }: Props) {
  if (!whatIf) {
    return (
      <div class="page">
        {advice.value && advice.value.create.length > 0 && <Suggestion advice={advice.value} onTry={onTry} />}
        <PlanSide side={current} />
      </div>
    );
  }
  return (
    <div class="page">
      {comparison.latest && !whatIf.plan.problem && <Verdict comparison={comparison.latest} />}
      <div class="side-by-side">
        <PlanSide side={current} title="Current" />
        <PlanSide side={whatIf} title="What if" />
      </div>
    </div>
  );
}

function PlanSide({ side: { plan, run }, title }: { readonly side: Side; readonly title?: string }) {
  const shown = plan.problem && title === 'What if' ? undefined : plan.latest;
  return (
    <section class="plan-side" aria-label={title ?? 'Plan'}>
      <header>
        {title && <h2>{title}</h2>}
        {shown && <Figures plan={shown} />}
      </header>
      {!shown && plan.problem && <Failure problem={plan.problem} />}
      {run.problem && <Failure problem={run.problem} />}
      {shown && <PlanPicture plan={run.value?.plan ?? shown.plan} narrow={title !== undefined} />}
    </section>
  );
}
