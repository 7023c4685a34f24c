import type { Warning } from '../../support/warnings.js';
import { counted } from '../ui/format.js';

export function WarningList({ warnings }: { readonly warnings: readonly Warning[] }) {
  const messages = [...new Set(warnings.map(({ message }) => message))];
  if (messages.length === 0) return null;
  return (
    <details class="warnings">
      <summary>
        <span class="badge warning">{counted(messages.length, 'warning')}</span> <span>{messages[0]}</span>
      </summary>
      <ul>
        {messages.map((message) => (
          <li key={message}>{message}</li>
        ))}
      </ul>
    </details>
  );
}
