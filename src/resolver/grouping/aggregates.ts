// Binds aggregate calls and settles which block each belongs to.
import { aggregateName, aggregateType } from '../../expressions/aggregates/registry.js';
import { bindExpression } from '../../expressions/bind.js';
import { integerLiteral } from '../../expressions/build.js';
import type { Aggregate, Expr } from '../../expressions/expression.js';
import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import type { Resolution } from '../resolution.js';
import type { BlockScope } from '../scope.js';

/** An aggregate whose arguments are being resolved. */
export interface OpenAggregate {
  readonly written: BlockScope;
  /** The innermost block, from `written` outwards, that has supplied a column. */
  supplier?: BlockScope;
  /** The owners of the aggregates found inside it. */
  readonly nestedOwners: BlockScope[];
}

export const isInsideAggregate = (scope: BlockScope): boolean =>
  scope.resolution.openAggregates.some((open) => open.written === scope);

export function noteColumnOf(scope: BlockScope): void {
  for (const open of scope.resolution.openAggregates) {
    if (scope.depth <= open.written.depth && scope.depth > (open.supplier?.depth ?? -1)) open.supplier = scope;
  }
}

const accepts = ({ clause }: BlockScope): boolean =>
  clause === 'select' || clause === 'having' || clause === 'order' || clause === 'window';

function ownerOf({ written, supplier }: OpenAggregate): BlockScope | undefined {
  if (supplier === written || (!supplier && accepts(written))) return accepts(written) ? written : undefined;
  let outermost: BlockScope | undefined;
  for (let scope = written.place.outer; scope && scope.depth >= (supplier?.depth ?? 0); scope = scope.place.outer) {
    if (accepts(scope)) outermost = scope;
  }
  return outermost ?? (accepts(written) && !written.sqlMode.has('ANSI') ? written : undefined);
}

/** The arguments of an aggregate or a window function. COUNT(*) counts a literal. */
export function bindArguments(scope: BlockScope, { name, args }: ast.AggregateCall | ast.WindowCall): Expr[] {
  return name === 'count' && args.length === 0 ? [integerLiteral(0)] : args.map((arg) => bindExpression(arg, scope));
}

function bindOrderItem(scope: BlockScope, node: ast.Expression, args: readonly Expr[]): Expr {
  if (node.kind !== 'number' || node.form !== 'integer') return bindExpression(node, scope);
  const arg = args[Number(node.text) - 1];
  if (arg) return arg;
  throw new SqlError(1054, `ORDER BY ${node.text} is not a position among the arguments`, node.offset);
}

/** A plain aggregate of the given block. */
export function newAggregate(resolution: Resolution, block: number, name: string, args: readonly Expr[]): Aggregate {
  const { type, nullable } = aggregateType(name, args, resolution.settings);
  return { kind: 'aggregate', type, nullable, args, name, id: resolution.newCallId(), block, distinct: false };
}

export function bindAggregate(scope: BlockScope, call: ast.AggregateCall): Aggregate {
  const { resolution } = scope;
  const open: OpenAggregate = { written: scope, nestedOwners: [] };
  resolution.openAggregates.push(open);
  const args = bindArguments(scope, call);
  const keys = call.orderBy?.map((item) => bindOrderItem(scope, item.expr, args)) ?? [];
  resolution.openAggregates.pop();

  const owner = checkedOwner(open, call);
  owner.aggregated = true;
  for (const enclosing of resolution.openAggregates) enclosing.nestedOwners.push(owner);
  const name = aggregateName(call.name);
  const plain = newAggregate(resolution, owner.number, name, args);
  if (!call.distinct && keys.length === 0 && call.separator === undefined) return plain;
  return {
    ...plain,
    args: [...args, ...keys],
    distinct: call.distinct && name !== 'min' && name !== 'max',
    order: keys.length > 0 ? call.orderBy?.map((item) => (item.descending ? 'desc' : 'asc')) : undefined,
    separator: call.separator,
  };
}

function checkedOwner(open: OpenAggregate, { name, offset }: ast.AggregateCall): BlockScope {
  const owner = ownerOf(open);
  const call = `${name.toUpperCase()}()`;
  if (!owner) throw new SqlError(1111, `${call} can be used only in a select list, HAVING or ORDER BY`, offset);
  if (open.nestedOwners.some(({ depth }) => depth >= owner.depth && depth <= open.written.depth)) {
    throw new SqlError(1111, `${call} cannot contain another aggregate`, offset);
  }
  if (owner.outline.kind === 'set') throw new SqlError(3028, `A set operation cannot be ordered by ${call}`, offset);
  if (owner.clause === 'order' && !owner.aggregated && owner.groupBy.length === 0) {
    throw new SqlError(3029, `ORDER BY uses ${call}, but the query is not aggregated`, offset);
  }
  return owner;
}
