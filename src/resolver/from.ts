// The FROM clause. Its tables are resolved first and its ON conditions after WHERE, so the work has two steps.
import { bindCondition } from '../expressions/bind.js';
import { and, comparison, TRUE } from '../expressions/build.js';
import type { Expr } from '../expressions/expression.js';
import type { FromItem } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { resolveCommonTable, resolveDerivedTable, resolveSelfReference, resolveView } from './derived.js';
import { resolveJsonTable } from './json-table.js';
import { commonColumns, joinedNames, nameOf, NO_NAMES, type Names } from './names.js';
import type { BlockOutline } from './outline/outline.js';
import { innerNest } from './rewrites/from-items.js';
import type { BlockScope } from './scope.js';
import { addTable, baseTable, type Leaf } from './tables.js';

/** A part of FROM whose tables are known. `finish` resolves its ON conditions. */
export interface Pending<Result> {
  readonly names: Names;
  finish(): Result;
}

type LeafReference = Exclude<ast.TableReference, ast.Join | ast.TableList>;

class FromResolver {
  private readonly aliases = new Set<string>();

  constructor(
    private readonly scope: BlockScope,
    private readonly outline: BlockOutline,
  ) {}

  /** `earlier` is what a lateral table can see. */
  list(references: readonly ast.TableReference[], earlier: Names, outerJoined: boolean): Pending<FromItem[]> {
    const parts: Pending<FromItem>[] = [];
    let visible = earlier;
    for (const reference of references) {
      const part = this.reference(reference, visible, outerJoined);
      parts.push(part);
      visible = joinedNames([visible, part.names]);
    }
    return {
      names: joinedNames(parts.map((part) => part.names)),
      finish: () =>
        parts
          .toReversed()
          .map((part) => part.finish())
          .toReversed(),
    };
  }

  private reference(reference: ast.TableReference, earlier: Names, outerJoined: boolean): Pending<FromItem> {
    if (reference.kind === 'join') return this.join(reference, earlier, outerJoined);
    if (reference.kind === 'table-list') {
      const { names, finish } = this.list(reference.tables, earlier, outerJoined);
      return { names, finish: () => innerNest(finish()) };
    }
    this.scope.names = earlier;
    this.scope.tablesSeen++;
    const { item, names } = this.leaf(reference, outerJoined);
    if (this.aliases.has(names.alias)) {
      throw new SqlError(1066, `Two tables are called '${names.alias}'; give one an alias`, reference.offset);
    }
    this.aliases.add(names.alias);
    return { names, finish: () => item };
  }

  private leaf(reference: LeafReference, outerJoined: boolean): Leaf {
    const { scope } = this;
    if (reference.kind === 'derived') return resolveDerivedTable(scope, reference, outerJoined);
    if (reference.kind === 'json-table') return resolveJsonTable(scope, reference, outerJoined);
    const target = this.outline.tables.get(reference)!;
    switch (target.kind) {
      case 'base':
        return addTable(scope, baseTable(scope, reference, target.table), outerJoined);
      case 'view':
        return resolveView(scope, reference, target.view, target.outline, outerJoined);
      case 'cte':
        return resolveCommonTable(scope, reference, target.cte, target.outline, outerJoined);
      case 'recursive':
        return resolveSelfReference(scope, reference, target.cte, outerJoined);
    }
  }

  /** A RIGHT JOIN is a LEFT JOIN with its operands swapped, in everything but the order of `*`. */
  private join(join: ast.Join, earlier: Names, outerJoined: boolean): Pending<FromItem> {
    const swapped = join.type === 'right';
    const isOuter = join.type !== 'inner';
    const left = this.reference(swapped ? join.right : join.left, earlier, outerJoined);
    const right = this.reference(
      swapped ? join.left : join.right,
      joinedNames([earlier, left.names]),
      outerJoined || isOuter,
    );
    const pairs = join.natural || join.using ? commonColumns(join, left.names, right.names) : undefined;
    const names: Names = {
      kind: 'joined',
      parts: swapped && !pairs ? [right.names, left.names] : [left.names, right.names],
      common: pairs && new Map(pairs.map(([column]) => [nameOf(column).toLowerCase(), column])),
    };
    const finish = (): FromItem => {
      const second = right.finish();
      const conditions: Expr[] = (pairs ?? []).map(([a, b]) =>
        comparison('=', a.source.column(a.ordinal), b.source.column(b.ordinal)),
      );
      this.scope.names = names;
      if (join.on) conditions.push(bindCondition(join.on, this.scope));
      // A merged derived table brings its WHERE along as an ON.
      if (second.on) conditions.push(second.on);
      const on = conditions.length > 0 ? and(conditions) : isOuter ? TRUE : undefined;
      return innerNest([left.finish(), { ...second, join: isOuter ? 'left' : 'inner', on, straight: join.straight }]);
    };
    return { names, finish };
  }
}

export function resolveFrom(
  scope: BlockScope,
  outline: BlockOutline,
  from: readonly ast.TableReference[],
): Pending<FromItem[]> {
  const pending = new FromResolver(scope, outline).list(from, NO_NAMES, false);
  scope.names = pending.names;
  return pending;
}
