// Three-valued logic over evaluators that give 1, 0 or null.
import type { Evaluator } from '../environment.js';

type Condition = () => boolean;

function junction(operands: readonly Evaluator[], deciding: number): Evaluator {
  if (operands.length === 1) return operands[0];
  return () => {
    let result: number | null = 1 - deciding;
    for (let at = 0; at < operands.length; at++) {
      const truth = operands[at]();
      if (truth === deciding) return deciding;
      if (truth === null) result = null;
    }
    return result;
  };
}

export const allOf = (operands: readonly Evaluator[]): Evaluator => junction(operands, 0);
export const anyOf = (operands: readonly Evaluator[]): Evaluator => junction(operands, 1);

export const negation =
  (operand: Evaluator): Evaluator =>
  () => {
    const truth = operand();
    return truth === null ? null : truth === 0 ? 1 : 0;
  };

/** An AND in which UNKNOWN counts as false, and so ends the evaluation. */
export function allTrue(operands: readonly Evaluator[]): Condition {
  const [first, second, third] = operands;
  if (operands.length === 2) return () => first() === 1 && second() === 1;
  if (operands.length === 3) return () => first() === 1 && second() === 1 && third() === 1;
  return () => {
    for (let at = 0; at < operands.length; at++) if (operands[at]() !== 1) return false;
    return true;
  };
}

export function anyTrue(operands: readonly Evaluator[]): Condition {
  return () => {
    for (let at = 0; at < operands.length; at++) if (operands[at]() === 1) return true;
    return false;
  };
}
