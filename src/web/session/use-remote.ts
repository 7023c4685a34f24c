import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Call } from '../api/http.js';
import { Problem } from '../api/problem.js';

export interface Remote<T> {
  /** The answer for the present inputs. */
  readonly value?: T;
  /** The last answer that came, which stays on screen while the next is on its way. */
  readonly latest?: T;
  readonly problem?: Problem;
  readonly pending: boolean;
}

type Load<T> = (call: Call) => Promise<T>;

interface Outcome<T> extends Omit<Remote<T>, 'pending'> {
  readonly attempt?: object;
}

/** Loads again whenever `inputs` change, and abandons the call before. With no `load`, it waits. */
export function useRemote<T>(key: string, load: Load<T> | undefined, inputs: readonly unknown[]): Remote<T> {
  const attempt = useMemo(() => load && { load }, [key, load === undefined, ...inputs]);
  const [outcome, setOutcome] = useState<Outcome<T>>({});

  useEffect(() => {
    if (!attempt) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    attempt.load({ key, signal }).then(
      (value) => signal.aborted || setOutcome({ attempt, value, latest: value }),
      (error) => signal.aborted || setOutcome(({ latest }) => ({ attempt, latest, problem: Problem.from(error) })),
    );
    return () => controller.abort();
  }, [attempt]);

  if (attempt && outcome.attempt === attempt) return { ...outcome, pending: false };
  return { latest: outcome.latest, pending: attempt !== undefined };
}
