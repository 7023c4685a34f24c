import { useRef } from 'preact/hooks';

interface Props {
  readonly label: string;
  readonly onFiles: (files: File[]) => void;
}

export function OpenButton({ label, onFiles }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  function take(input: HTMLInputElement) {
    onFiles([...(input.files ?? [])]);
    // Otherwise the same file could not be opened again after an edit.
    input.value = '';
  }
  return (
    <>
      <button class="button" onClick={() => picker.current?.click()}>
        {label}
      </button>
      <input ref={picker} type="file" multiple hidden onChange={(event) => take(event.currentTarget)} />
    </>
  );
}
