import { Header } from './header/header.js';
import { KeyDialog } from './header/key-dialog.js';
import { EXAMPLE } from './session/example.js';
import { useLink } from './session/use-link.js';
import { useStored } from './session/use-stored.js';
import { Failure } from './ui/failure.js';
import { Workbench } from './workbench.js';

export function App() {
  const [apiKey, setApiKey] = useStored('sessionStorage', 'key');
  const link = useLink(apiKey);
  const initial = link ? link.value : EXAMPLE;
  if (initial)
    return <Workbench key={link ? 'linked' : 'example'} initial={initial} apiKey={apiKey} onKey={setApiKey} />;

  return (
    <>
      <Header>
        <KeyDialog apiKey={apiKey} refused={link?.problem?.needsKey ?? false} onSave={setApiKey} />
      </Header>
      <main class="empty">
        <p>
          {link?.problem
            ? 'The linked plan cannot be opened. Plans expire, and belong to the key that made them.'
            : 'Opening the linked plan…'}
        </p>
        {link?.problem && <Failure problem={link.problem} />}
        <a href="#">Open the example instead</a>
      </main>
    </>
  );
}
