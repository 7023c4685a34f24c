import { useEffect, useState } from 'preact/hooks';
import type { Inputs } from './inputs.js';
import { inputsOfPlan, linkedPlan } from './link.js';
import { type Remote, useRemote } from './use-remote.js';

/** The inputs of the plan that the address names, or undefined if it names none. */
export function useLink(key: string): Remote<Inputs> | undefined {
  const [plan, setPlan] = useState(linkedPlan);
  useEffect(() => {
    const follow = () => setPlan(linkedPlan());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const inputs = useRemote(key, plan ? (call) => inputsOfPlan(call, plan) : undefined, [plan]);
  return plan ? inputs : undefined;
}
