import type { TableSummary } from '../api/client.js';
import {
  createIndexStatement,
  hasStatement,
  visibilityStatement,
  type WhatIf,
  withoutStatement,
  withStatement,
} from './scenario.js';

interface Props {
  readonly table: TableSummary;
  readonly whatIf: WhatIf;
  readonly onChange: (whatIf: WhatIf) => void;
}

/** A table's indexes, each with a switch, and a field for a new one. */
export function IndexList({ table, whatIf, onChange }: Props) {
  function add(form: HTMLFormElement) {
    const parts = String(new FormData(form).get('parts')).trim();
    if (parts) onChange(withStatement(whatIf, createIndexStatement(table.name, parts)));
    form.reset();
  }

  return (
    <div class="index-list">
      {table.indexes.map(({ name, columns, visible }) => {
        const statement = visibilityStatement(table.name, name, !visible);
        const isFlipped = hasStatement(whatIf, statement);
        return (
          <label key={name}>
            <input
              type="checkbox"
              checked={visible !== isFlipped}
              disabled={name === 'PRIMARY'}
              onChange={() => onChange((isFlipped ? withoutStatement : withStatement)(whatIf, statement))}
            />
            <code>{name}</code> <span class="muted">{columns.join(', ')}</span>
          </label>
        );
      })}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          add(event.currentTarget);
        }}
      >
        <input
          name="parts"
          list="column-names"
          aria-label="Columns of a new index"
          placeholder="column, column DESC"
          autocomplete="off"
        />
        <datalist id="column-names">
          {table.columns.map(({ name }) => (
            <option key={name} value={name} />
          ))}
        </datalist>
        <button class="button">Add index</button>
      </form>
    </div>
  );
}
