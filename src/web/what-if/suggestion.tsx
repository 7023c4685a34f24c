import type { Advice } from '../../advisor/advise.js';
import { bytes, difference } from '../ui/format.js';

interface Props {
  readonly advice: Advice;
  readonly onTry: (statements: readonly string[]) => void;
}

export function Suggestion({ advice: { create, costBefore, costAfter }, onTry }: Props) {
  const statements = create.map(({ ddl }) => ddl);
  const size = create.reduce((total, { sizeBytes }) => total + sizeBytes, 0);
  const [subject, object] =
    create.length === 1 ? ['One index', 'this index'] : [`${create.length} indexes`, 'these indexes'];
  return (
    <section class="suggestion" aria-label="Suggestion">
      <div>
        <p>
          <strong>
            {subject} would mean {difference(costBefore, costAfter)} work
          </strong>{' '}
          <span class="muted">for about {bytes(size)} on disk</span>
        </p>
        <code>{statements.join(';\n')}</code>
      </div>
      <button class="button primary" onClick={() => onTry(statements)}>
        Try {object}
      </button>
    </section>
  );
}
