import type { ComponentChildren } from 'preact';
import type { Remote } from '../session/use-remote.js';
import { Failure } from './failure.js';

interface Props<T> {
  readonly remote: Remote<T>;
  readonly children: (value: T) => ComponentChildren;
}

export function Awaited<T>({ remote, children }: Props<T>) {
  if (remote.problem) return <Failure problem={remote.problem} />;
  return remote.value === undefined ? <p class="empty">Working…</p> : <>{children(remote.value)}</>;
}
