import { CopyButton } from '../ui/copy-button.js';

interface Props {
  readonly title: string;
  readonly text: string;
  readonly wraps?: boolean;
}

export function Listing({ title, text, wraps }: Props) {
  return (
    <section class="listing">
      <div class="toolbar">
        <h2 class="eyebrow">{title}</h2>
        <CopyButton label="Copy" text={() => text} />
      </div>
      <pre class={wraps ? 'scroller wraps' : 'scroller'} tabIndex={0}>
        {text}
      </pre>
    </section>
  );
}
