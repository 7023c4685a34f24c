import { useEffect, useState } from 'preact/hooks';

const CONFIRMATION_MS = 1800;

interface Props {
  readonly label: string;
  /** Undefined while there is nothing to copy. */
  readonly text: (() => string) | undefined;
}

export function CopyButton({ label, text }: Props) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return undefined;
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy(content: string) {
    try {
      await navigator.clipboard.writeText(content);
      setCopied(true);
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP.
      prompt('Copy this:', content);
    }
  }

  return (
    <button class="button" disabled={text === undefined} aria-live="polite" onClick={() => text && copy(text())}>
      {copied ? 'Copied' : label}
    </button>
  );
}
