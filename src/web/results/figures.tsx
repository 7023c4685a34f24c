import type { Plan } from '../api/client.js';
import { figure } from '../ui/format.js';

export function Figures({ plan: { work, cost, rows } }: { readonly plan: Plan }) {
  const figures = [
    ['Work', work, 'The cost with LIMIT, sorts, temporary tables and subqueries counted'],
    ['Query cost', cost, 'MySQL’s query_cost, which ignores LIMIT and most sorts'],
    ['Result rows', rows, 'As MySQL estimates them'],
  ] as const;
  return (
    <dl class="figures">
      {figures.map(([name, value, meaning]) => (
        <div key={name} title={meaning}>
          <dt>{name}</dt>
          <dd>{figure(value)}</dd>
        </div>
      ))}
    </dl>
  );
}
