type Cell = string | number | null;

interface Props {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Breaks lines at spaces and commas, so that the last columns stay in view. */
  readonly wraps?: boolean;
}

const breakable = (text: string) => text.split(/(?<=,)/).flatMap((part, at) => [part, <wbr key={at} />]);

export function Grid({ columns, rows, wraps }: Props) {
  return (
    <div class="scroller" tabIndex={0}>
      <table class={wraps ? 'grid wraps' : 'grid'}>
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
                  {wraps && typeof cell === 'string' ? breakable(cell) : (cell ?? 'NULL')}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
