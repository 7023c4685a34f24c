import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  readonly apiKey: string;
  /** The service has refused the present key, or the lack of one. */
  readonly refused: boolean;
  readonly onSave: (key: string) => void;
}

export function KeyDialog({ apiKey, refused, onSave }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    if (refused) dialog.current?.showModal();
  }, [refused, apiKey]);

  function save(event: Event, form: HTMLFormElement) {
    event.preventDefault();
    dialog.current?.close();
    onSave(String(new FormData(form).get('key')).trim());
  }

  return (
    <>
      <button class="button" onClick={() => dialog.current?.showModal()}>
        API key{apiKey && ' ✓'}
      </button>
      <dialog ref={dialog} aria-labelledby="key-title">
        <form onSubmit={(event) => save(event, event.currentTarget)}>
          <h2 id="key-title">API key</h2>
          {refused && (
            <p class="notice">{apiKey ? 'The service did not accept this key.' : 'This service needs a key.'}</p>
          )}
          <input
            name="key"
            type="password"
            aria-label="Key"
            defaultValue={apiKey}
            pattern="[ -~]*"
            autocomplete="off"
          />
          <p class="muted">It stays in this browser tab, and is never part of a link.</p>
          <div class="toolbar">
            <button type="button" class="button" onClick={() => dialog.current?.close()}>
              Cancel
            </button>
            <button class="button primary">Save</button>
          </div>
        </form>
      </dialog>
    </>
  );
}
