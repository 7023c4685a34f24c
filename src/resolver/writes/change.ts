// UPDATE and DELETE, whose rows are found by a query block like any other.
import { bindExpression } from '../../expressions/bind.js';
import type { ColumnRef, Relation } from '../../expressions/expression.js';
import { printStatement } from '../../query/print.js';
import type { Block, ResolvedStatement } from '../../query/query.js';
import { firstBlock, tablesOf } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type * as ast from '../../syntax/ast.js';
import type { TraceList } from '../../trace/trace.js';
import { bindClauses } from '../block.js';
import { finishQuery } from '../finish.js';
import { resolveFrom } from '../from.js';
import { isNamed, sourcesOf, type Source } from '../names.js';
import type { BlockOutline } from '../outline/outline.js';
import { resolveQuery } from '../query.js';
import type { Resolution } from '../resolution.js';
import { convertCandidates } from '../rewrites/convert-candidates.js';
import { BlockScope } from '../scope.js';
import { assignedColumn, checkNotGenerated, checkNotRead, notWritable } from './targets.js';

type Change = ast.Update | ast.Delete;

export const selectFrom = (
  { offset, hints }: Pick<ast.Select, 'offset' | 'hints'>,
  from: readonly ast.TableReference[],
  where?: ast.Expression,
): ast.Select => ({
  kind: 'select',
  offset,
  hints,
  distinct: false,
  options: [],
  items: [],
  from,
  where,
  groupBy: [],
  rollup: false,
  windows: [],
});

/** The query that finds the rows. An UPDATE's new values are its select list. */
export function findingQuery(change: Change): ast.QueryExpression {
  const values = change.kind === 'update' ? change.assignments.map(({ value }) => value) : [];
  const items = values.map((expr) => ({ kind: 'item', offset: expr.offset, expr, text: '' }) as const);
  const body = { ...selectFrom(change, change.from, change.where), items };
  return {
    kind: 'query',
    offset: change.offset,
    with: change.with,
    body,
    orderBy: change.orderBy,
    limit: change.limit,
  };
}

function bindAssignments(
  scope: BlockScope,
  assignments: readonly ast.Assignment[],
): { columns: ColumnRef[]; select: Block['select'] } {
  scope.clause = 'set';
  const columns = assignments.map(({ column }) => assignedColumn(scope.resolution, scope.names, column));
  const select = assignments.map(({ column, value }, i) => {
    checkNotGenerated(scope.resolution, columns[i], value);
    scope.assigning = columns[i];
    return { expr: bindExpression(value, scope), name: column.name, aliased: false };
  });
  return { columns, select };
}

function deletedRelation(resolution: Resolution, source: Source, offset: number): Relation {
  if (!source.updatable) throw notWritable(resolution, source, offset);
  const { relations } = source;
  if (relations.length > 1)
    throw new SqlError(1395, `Rows cannot be deleted from '${source.alias}', a view of a join`, offset);
  if (!resolution.originOf(relations[0]).table) throw notWritable(resolution, source, offset);
  return relations[0];
}

function deletedRelations(scope: BlockScope, { targets, offset }: ast.Delete): Relation[] {
  const sources = sourcesOf(scope.names);
  if (!targets) return [deletedRelation(scope.resolution, sources[0], offset)];
  return targets.map(({ name, database, offset: at }) => {
    const source = sources.find((candidate) => isNamed(candidate, name, database));
    if (source) return deletedRelation(scope.resolution, source, at);
    const aliases = sources.map(({ alias }) => alias);
    throw new SqlError(1109, `DELETE names '${name}', which is not among its tables${didYouMean(name, aliases)}`, at);
  });
}

export function resolveChange(
  resolution: Resolution,
  change: Change,
  outline: BlockOutline,
  trace: TraceList | undefined,
): ResolvedStatement {
  const scope = new BlockScope(resolution, outline, { role: 'statement' }, resolveQuery);
  scope.trace = trace?.item()?.object(`${change.kind}_preparation`, { 'select#': scope.number })?.list('steps');
  const tables = resolveFrom(scope, outline, change.from);
  const isJoin = scope.relations.length > 1 || (change.kind === 'delete' && change.targets !== undefined);
  const isOrdered = change.orderBy.length > 0 || change.limit !== undefined;
  if (isJoin && isOrdered)
    throw new SqlError(
      1221,
      'A statement that joins tables to change them cannot have ORDER BY or LIMIT',
      change.offset,
    );
  const { columns, select } = bindAssignments(scope, change.kind === 'update' ? change.assignments : []);
  const written = change.kind === 'update' ? columns.map((column) => column.relation) : deletedRelations(scope, change);
  const bound = { ...bindClauses(scope, selectFrom(change, change.from, change.where), tables), select };
  const block = firstBlock(finishQuery(resolution, convertCandidates(scope, bound), scope.trace));
  const targets = tablesOf(block.from).filter(({ relation }) => written.includes(relation));
  checkNotRead(resolution, targets, block);
  const statement: ResolvedStatement = {
    command: change.kind,
    query: block,
    columns: [],
    targets,
    assignments: columns.map((column, i) => ({ column, value: block.select[i].expr })),
    singleTable: !isJoin && block.relations.length === 1 && (isOrdered || !scope.hasTableSubquery),
    settings: resolution.settings,
  };
  scope.trace?.push(printStatement(statement));
  return statement;
}
