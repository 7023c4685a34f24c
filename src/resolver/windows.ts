// Window function calls and the windows that they use.
import { requireNamed } from '../catalog/names.js';
import { aggregateName, windowFunctionType } from '../expressions/aggregates/registry.js';
import { bindExpression } from '../expressions/bind.js';
import { literalValue } from '../expressions/compile.js';
import type { Expr, SortKey, WindowCall } from '../expressions/expression.js';
import { isRowIndependent } from '../expressions/properties.js';
import { mapArgs, sameExpr } from '../expressions/walk.js';
import type { Block, FrameBound, Window } from '../query/query.js';
import { mapOutputs } from '../query/transform.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { classOf, isNumeric, isTemporal } from '../values/type-info.js';
import { bindArguments, isInsideAggregate } from './grouping/aggregates.js';
import type { BlockScope } from './scope.js';

const MAX_WINDOWS = 127;
const BOUND_ORDER = ['unbounded-preceding', 'preceding', 'current-row', 'following', 'unbounded-following'];

const namedWindows = (scope: BlockScope): readonly ast.NamedWindow[] => scope.written?.windows ?? [];

const windowNamed = (scope: BlockScope, name: string, offset: number): ast.NamedWindow =>
  requireNamed(namedWindows(scope), name, 3579, 'The query defines no window', offset);

export function bindWindowCall(
  scope: BlockScope,
  call: ast.AggregateCall | ast.WindowCall,
  over: ast.WindowSpec,
): WindowCall {
  const label = `${call.name.toUpperCase()}()`;
  if (scope.outline.kind === 'set')
    throw new SqlError(3028, `A set operation cannot be ordered by ${label}`, call.offset);
  if (scope.clause === 'window') throw new SqlError(3595, `A window definition cannot use ${label} OVER`, call.offset);
  if ((scope.clause !== 'select' && scope.clause !== 'order') || scope.inWindowCall || isInsideAggregate(scope)) {
    const message = `The window function ${label} can be used only in a select list or ORDER BY, and not inside another`;
    throw new SqlError(3593, message, call.offset);
  }
  if (
    call.kind === 'aggregate' &&
    (call.name === 'group_concat' || (call.distinct && !['min', 'max'].includes(call.name)))
  ) {
    throw new SqlError(1235, 'MySQL allows neither DISTINCT nor GROUP_CONCAT in a window function', call.offset);
  }
  scope.inWindowCall = true;
  const args = bindArguments(scope, call);
  scope.inWindowCall = false;
  checkCount(call, args);
  const spec = over.isReference && over.base !== undefined ? windowNamed(scope, over.base, over.offset).spec : over;
  if (!scope.windows.includes(spec)) scope.windows.push(spec);
  const name = aggregateName(call.name);
  const window = scope.windows.indexOf(spec);
  return { kind: 'window', ...windowFunctionType(name, args), args, name, id: scope.resolution.newCallId(), window };
}

/** For the functions that take a number of rows: which argument it is, and its least value. */
const COUNTS = new Map([
  ['ntile', [0, 1]],
  ['nth_value', [1, 1]],
  ['lag', [1, 0]],
  ['lead', [1, 0]],
]);

function checkCount({ name, offset }: ast.AggregateCall | ast.WindowCall, args: readonly Expr[]): void {
  const [position, least] = COUNTS.get(name) ?? [args.length];
  const count = args[position];
  if (count === undefined || count.kind === 'placeholder') return;
  if (!isRowIndependent(count) || classOf(count.type) !== 'integer' || isBelow(count, least)) {
    throw new SqlError(1210, `${name.toUpperCase()}() needs a constant whole number of at least ${least}`, offset);
  }
}

function isBelow(expr: Expr, least: number): boolean {
  const value = literalValue(expr);
  return value === null || (value !== undefined && Number(String(value)) < least);
}

/** A window's own clauses, with those that it takes from the windows it builds on. */
function inherit(scope: BlockScope, spec: ast.WindowSpec, path: readonly ast.WindowSpec[] = []): ast.WindowSpec {
  if (spec.base === undefined) return spec;
  const refuse = (errno: number, fault: string): SqlError =>
    new SqlError(errno, `A window built on '${spec.base}' ${fault}`, spec.offset);
  if (path.includes(spec)) throw refuse(3580, 'depends on itself');
  const base = inherit(scope, windowNamed(scope, spec.base, spec.offset).spec, [...path, spec]);
  if (spec.partitionBy.length > 0) throw refuse(3581, 'cannot have its own PARTITION BY');
  if (base.frame) throw refuse(3582, 'is not allowed, since that window has a frame');
  if (base.orderBy.length > 0 && spec.orderBy.length > 0) throw refuse(3583, 'cannot replace its ORDER BY');
  return { ...spec, partitionBy: base.partitionBy, orderBy: spec.orderBy.length > 0 ? spec.orderBy : base.orderBy };
}

function bindKey(scope: BlockScope, node: ast.Expression, descending: boolean): SortKey {
  if (node.kind === 'number' && node.form === 'integer') {
    throw new SqlError(3592, 'A window cannot refer to a select item by position', node.offset);
  }
  const expr = bindExpression(node, scope);
  return { expr: scope.select.find((item) => sameExpr(item.expr, expr))?.expr ?? expr, descending };
}

function bindBound(
  scope: BlockScope,
  bound: ast.FrameBound,
  units: 'rows' | 'range',
  orderBy: readonly SortKey[],
): FrameBound {
  if (!('distance' in bound)) return bound;
  const distance = bindExpression(bound.distance, scope);
  const refuse = (errno: number, message: string): SqlError => new SqlError(errno, message, bound.distance.offset);
  if (!isRowIndependent(distance)) throw refuse(3590, "A frame's distance must be a constant");
  if (units === 'rows' && bound.unit) throw refuse(3596, 'A ROWS frame cannot use an INTERVAL');
  if (units === 'range') {
    const type = orderBy.length === 1 ? orderBy[0].expr.type : undefined;
    if (!type || !(isNumeric(type) || isTemporal(type))) {
      throw refuse(3587, 'A RANGE frame with a distance needs exactly one numeric or temporal ORDER BY item');
    }
    if (isTemporal(type) && !bound.unit) throw refuse(3588, 'A RANGE frame over a temporal value needs an INTERVAL');
    if (isNumeric(type) && bound.unit) throw refuse(3589, 'A RANGE frame over a number cannot use an INTERVAL');
  }
  const isFractional = units === 'rows' && distance.kind !== 'placeholder' && classOf(distance.type) !== 'integer';
  if (isFractional || isBelow(distance, 0))
    throw refuse(3586, "A frame's distance must not be negative, NULL or a fraction of a row");
  return { ...bound, distance };
}

function bindWindow(scope: BlockScope, written: ast.WindowSpec): Window {
  const { frame, offset, ...spec } = inherit(scope, written);
  const name = namedWindows(scope).find((window) => window.spec === written)?.name;
  const partitionBy = spec.partitionBy.map((node) => bindKey(scope, node, false));
  const orderBy = spec.orderBy.map((item) => bindKey(scope, item.expr, item.descending));
  if (!frame) return { name, partitionBy, orderBy };
  if (frame.start.kind === 'unbounded-following')
    throw new SqlError(3584, 'A frame cannot start at UNBOUNDED FOLLOWING', offset);
  if (frame.end.kind === 'unbounded-preceding')
    throw new SqlError(3585, 'A frame cannot end at UNBOUNDED PRECEDING', offset);
  if (BOUND_ORDER.indexOf(frame.start.kind) > BOUND_ORDER.indexOf(frame.end.kind)) {
    throw new SqlError(3586, 'A frame cannot end before it starts', offset);
  }
  const [start, end] = [frame.start, frame.end].map((bound) => bindBound(scope, bound, frame.units, orderBy));
  return { name, partitionBy, orderBy, frame: { unit: frame.units, start, end } };
}

/** The windows that the block's calls use, in the order first used. Unused ones are only checked. */
export function bindWindows(scope: BlockScope): Window[] {
  const names = new Set<string>();
  for (const { name, offset, spec } of namedWindows(scope)) {
    if (names.has(name.toLowerCase())) throw new SqlError(3591, `Window '${name}' is defined twice`, offset);
    names.add(name.toLowerCase());
    if (names.size > MAX_WINDOWS) break;
    if (!scope.windows.includes(spec)) bindWindow(scope, spec);
  }
  if (Math.max(names.size, scope.windows.length) > MAX_WINDOWS) {
    throw new SqlError(3812, `A query block can have at most ${MAX_WINDOWS} windows`, scope.outline.offset);
  }
  return scope.windows.map((spec) => bindWindow(scope, spec));
}

function sortAlike(a: Window, b: Window): boolean {
  const [first, second] = [a, b].map((window) => [...window.partitionBy, ...window.orderBy]);
  if (first.length === 0 || first.length !== second.length) return false;
  return first.every((key, i) => key.descending === second[i].descending && sameExpr(key.expr, second[i].expr));
}

/** Puts windows in their order of evaluation: inline ones, then named ones, with those that sort alike side by side. */
export function orderWindows(scope: BlockScope, block: Block): Block {
  if (block.windows.length < 2) return block;
  const rank = ({ name }: Window): number => namedWindows(scope).findIndex((window) => window.name === name);
  const windows = block.windows.toSorted((a, b) => rank(a) - rank(b));
  for (let i = 0; i < windows.length - 1; i++) {
    const next = windows.findIndex((window, j) => j > i && sortAlike(windows[i], window));
    if (next >= 0) windows.splice(i + 1, 0, ...windows.splice(next, 1));
  }
  const renumber = (expr: Expr): Expr =>
    expr.kind === 'window' ? { ...expr, window: windows.indexOf(block.windows[expr.window]) } : mapArgs(expr, renumber);
  return mapOutputs({ ...block, windows }, renumber);
}
