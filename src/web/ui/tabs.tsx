import type { ComponentChildren } from 'preact';

export interface Tab<Id extends string> {
  readonly id: Id;
  readonly label: string;
  readonly badge?: string | number;
  readonly failing?: boolean;
}

interface TabsProps<Id extends string> {
  readonly label: string;
  readonly tabs: readonly Tab<Id>[];
  readonly selected: Id;
  readonly onSelect: (id: Id) => void;
  /** Controls at the far end of the strip. */
  readonly children?: ComponentChildren;
}

export function Tabs<Id extends string>({ label, tabs, selected, onSelect, children }: TabsProps<Id>) {
  function move(event: KeyboardEvent, from: number) {
    const targets: Record<string, number> = { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: -1 };
    if (!(event.key in targets)) return;
    event.preventDefault();
    const { id } = tabs[(targets[event.key] + tabs.length) % tabs.length];
    onSelect(id);
    document.getElementById(`tab-${id}`)?.focus();
  }

  return (
    <div class="tab-strip">
      <div role="tablist" aria-label={label}>
        {tabs.map((tab, at) => (
          <button
            key={tab.id}
            id={`tab-${tab.id}`}
            role="tab"
            aria-selected={tab.id === selected}
            tabIndex={tab.id === selected ? 0 : -1}
            onClick={() => onSelect(tab.id)}
            onKeyDown={(event) => move(event, at)}
          >
            {tab.label}
            {tab.badge ? <span class="badge">{tab.badge}</span> : null}
            {tab.failing && (
              <span class="badge critical" title="Has an error">
                !
              </span>
            )}
          </button>
        ))}
      </div>
      {children}
    </div>
  );
}

interface PanelProps {
  readonly id: string;
  readonly hidden?: boolean;
  readonly children: ComponentChildren;
}

export function TabPanel({ id, hidden, children }: PanelProps) {
  return (
    <div class="tab-panel" role="tabpanel" aria-labelledby={`tab-${id}`} hidden={hidden}>
      {children}
    </div>
  );
}
