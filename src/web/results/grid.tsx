type Cell = string | number | null;

interface Props {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export function Grid({ columns, rows }: Props) {
  return (
    <div class="scroller" tabIndex={0}>
      <table class="grid">
        <thead>
          <tr>
            {columns.map((name, at) => (
              <th key={at}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={at}>
              {row.map((cell, column) => (
                <td key={column} class={cell === null ? 'null' : undefined}>
                  {cell ?? 'NULL'}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
