// Index condition pushdown: tests what it can on the index entry, before the row is fetched.
import type { Index } from '../../catalog/catalog.js';
import { junction } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { someExpr } from '../../expressions/properties.js';
import { isBlobLike } from '../../values/type-info.js';
import { indexMapOf } from '../tables/index-map.js';
import { NONDETERMINISTIC } from '../tables/join-table.js';
import type { Refinement, Step } from './step.js';

/** A condition split in two. `rest` is undefined if all of it was pushed. */
interface Split {
  readonly pushed?: Expr;
  readonly rest?: Expr;
}

export function pushIndexCondition({ context, graph }: Refinement, step: Step): void {
  const { table, condition } = step;
  const index = pushableIndex(step);
  const { command } = context.statement;
  if (!condition || !index || command === 'update' || command === 'delete') return;
  const { holding } = indexMapOf(table.profile.table);
  const blocks = (node: Expr): boolean => {
    if (node.kind === 'column' && node.relation === table.relation) {
      return !holding[node.ordinal].has(index.number) || isBlobLike(node.type);
    }
    if (node.kind === 'column') return step.joinBuffer === 'hash' && !graph.needs(node).isEmpty;
    if (node.kind === 'guard') return node.when.kind !== 'not-complemented';
    if (node.kind === 'wrapper') return node.role === 'cache' && !graph.needs(node.args[0]).isEmpty;
    return (
      node.kind === 'subquery' ||
      node.kind === 'row' ||
      node.kind === 'match' ||
      (node.kind === 'call' && node.stored !== undefined)
    );
  };
  const { pushed, rest } = split(
    condition,
    (expr) => !someExpr(expr, blocks) && !graph.needs(expr).has(NONDETERMINISTIC),
  );
  const needs = pushed && graph.needs(pushed);
  // A batch of keys is read apart from the rows that supplied them.
  if (!needs?.has(table.number) || (step.joinBuffer === 'batched-key' && !needs.equals(table.bit))) return;
  step.indexCondition = pushed;
  step.condition = rest;
}

function pushableIndex({ table, access }: Step): Index | undefined {
  const { profile } = table;
  if (table.isTemporary || !profile.settings.optimizer_switch.index_condition_pushdown) return undefined;
  if (access.kind !== 'range' && access.kind !== 'lookup') return undefined;
  if (
    access.kind === 'lookup' &&
    (access.backward || access.type === 'const' || access.keys.some((key) => key.scanOnNull))
  ) {
    return undefined;
  }
  const { index } = access;
  const excluded =
    index === profile.table.primaryKey ||
    profile.covering.has(index.number) ||
    profile.hints.noConditionPushdown?.has(index.number) ||
    index.parts.some(({ column }) => column.generated?.stored === false);
  return excluded ? undefined : index;
}

function split(condition: Expr, isPushable: (expr: Expr) => boolean): Split {
  if (condition.kind !== 'and' && condition.kind !== 'or') {
    return isPushable(condition) ? { pushed: condition } : { rest: condition };
  }
  const parts = condition.args.map((arg) => split(arg, isPushable));
  const pushed = parts.flatMap((part) => part.pushed ?? []);
  const rest = parts.flatMap((part) => part.rest ?? []);
  const joined = (terms: readonly Expr[]) => (terms.length > 1 ? junction(condition.kind, terms) : terms[0]);
  if (condition.kind === 'and') return { pushed: joined(pushed), rest: joined(rest) };
  if (pushed.length < parts.length) return { rest: condition };
  return { pushed: joined(pushed), rest: rest.length > 0 ? condition : undefined };
}
