import { useState } from 'preact/hooks';

type Store = 'localStorage' | 'sessionStorage';

/** Text that outlives a reload. Where the browser refuses storage, it lasts as long as the page. */
export function useStored(store: Store, name: string): [string, (value: string) => void] {
  const item = `dryplan.${name}`;
  const [value, setValue] = useState(() => ifAllowed(() => window[store].getItem(item)) ?? '');
  function save(next: string) {
    ifAllowed(() => window[store].setItem(item, next));
    setValue(next);
  }
  return [value, save];
}

function ifAllowed<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
