// Turns a hash join's conditions into keys, and finds a place for those that cannot be keys.
import type { Comparison, Expr, Relation } from '../../expressions/expression.js';
import { isDeterministic } from '../../expressions/properties.js';
import { hashJoinEstimate } from '../../plan/figures.js';
import type { HashKey, JoinType, Operator } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { displayLength } from '../../values/type-info.js';
import { filtered, limited } from './basic.js';
import { partition, usesAny } from './placement.js';

const MAX_KEY_BYTES = 1024;
/** The most sort-key bytes that one character takes, at one level of comparison. */
const UCA_BYTES_PER_CHARACTER = 16;

interface JoinSide {
  readonly operator: Operator;
  readonly relations: readonly Relation[];
}

export interface HashJoinRequest {
  readonly join: JoinType;
  readonly probe: JoinSide;
  readonly build: JoinSide;
  readonly conditions: readonly Expr[];
  /** The newly joined table, whose figures price the join. */
  readonly step: TableStep;
  readonly rowCost: number;
}

export function hashJoin({ join, probe, build, conditions, step, rowCost }: HashJoinRequest): Operator {
  const keys: HashKey[] = [];
  const [unkeyed, rechecked]: Expr[][] = [[], []];
  for (const condition of conditions) {
    const key = keyOf(condition, probe.relations, build.relations);
    if (key) keys.push(key);
    if (!key) unkeyed.push(condition);
    else if (key.digested) rechecked.push(condition);
  }
  const [others, onBuild] =
    join === 'inner' ? [unkeyed, []] : partition(unkeyed, (part) => needsPair(part, probe.relations));
  others.push(...rechecked);

  let input = filtered(build.operator, onBuild);
  const oneRowDecides = (join === 'semi' || join === 'anti') && keys.length + others.length === 0;
  if (oneRowDecides) input = limited(input, 1);
  const joined: Operator = {
    kind: 'hash-join',
    join,
    probe: probe.operator,
    build: input,
    keys,
    extraConditions: join === 'inner' ? [] : others,
    estimate: hashJoinEstimate(probe.operator.estimate, input.estimate, step, rowCost),
  };
  return join === 'inner' ? filtered(joined, others) : joined;
}

/** The condition cannot be tested on one side's rows before they meet those of `otherSide`. */
export const needsPair = (condition: Expr, otherSide: readonly Relation[]): boolean =>
  usesAny(condition, otherSide) || !isDeterministic(condition);

function keyOf(condition: Expr, probe: readonly Relation[], build: readonly Relation[]): HashKey | undefined {
  if (condition.kind !== 'comparison' || condition.comparedAs.kind === 'row') return undefined;
  if ((condition.operator !== '=' && condition.operator !== '<=>') || !isDeterministic(condition)) return undefined;
  const sides = condition.args.map((operand) => Number(usesAny(operand, build)) - Number(usesAny(operand, probe)));
  if (sides[0] * sides[1] !== -1) return undefined;
  return { condition, buildOperand: sides[0] === 1 ? 0 : 1, digested: isLongKey(condition) };
}

function isLongKey({ comparedAs, args }: Comparison): boolean {
  if (comparedAs.kind !== 'string') return false;
  const { name, maxBytes } = comparedAs.collation;
  const characters = Math.max(...args.map((operand) => displayLength(operand.type)));
  const weighsByUca = !name.endsWith('_bin') && (name.includes('_0900_') || name.includes('_unicode_'));
  return characters * (weighsByUca ? UCA_BYTES_PER_CHARACTER : Math.min(maxBytes, 2)) > MAX_KEY_BYTES;
}
