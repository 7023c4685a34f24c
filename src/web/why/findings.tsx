import type { Finding } from '../../advisor/findings.js';

interface Props {
  readonly findings: readonly Finding[];
  readonly onTry: (ddl: string) => void;
}

export function Findings({ findings, onTry }: Props) {
  return (
    <section>
      <h2 class="eyebrow">Findings</h2>
      {findings.length === 0 && <p class="muted">Nothing in this plan calls for a change.</p>}
      <ul class="findings">
        {findings.map(({ severity, message, suggestion, ddl }, at) => (
          <li key={at}>
            <span class={`badge ${severity}`}>{severity}</span>
            <div>
              <p>{message}</p>
              <p class="muted">{suggestion}</p>
              {ddl && <code>{ddl}</code>}
            </div>
            {ddl && (
              <button class="button" onClick={() => onTry(ddl)}>
                Try it
              </button>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
