import type { Dataset } from '../api/client.js';
import type { Data } from '../session/inputs.js';
import { figure } from '../ui/format.js';
import { OpenButton } from './open-button.js';

interface Props {
  readonly data?: Data;
  readonly dataset?: Dataset;
  readonly onFiles: (files: File[]) => void;
  readonly onRemove: () => void;
}

export function DataPanel({ data, dataset, onFiles, onRemove }: Props) {
  if (!data) {
    return (
      <div class="empty">
        <p>A plan needs no rows. With them, the query also runs, and actual rows stand beside the estimates.</p>
        <p>Drop INSERT statements, a dump, JSON, or a CSV file named after each table.</p>
        <OpenButton label="Choose rows…" onFiles={onFiles} />
      </div>
    );
  }
  return (
    <div class="page">
      <div class="toolbar">
        <strong>{data.kind === 'files' ? data.names.join(', ') : 'The linked plan’s dataset'}</strong>
        <button class="button" onClick={onRemove}>
          Remove
        </button>
      </div>
      {dataset && (
        <table class="grid">
          <thead>
            <tr>
              <th>Table</th>
              <th class="number">Rows</th>
            </tr>
          </thead>
          <tbody>
            {Object.entries(dataset.tables).map(([name, { rows }]) => (
              <tr key={name}>
                <td>{name}</td>
                <td class="number">{figure(rows)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}
