import { SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Hint, HintedTable, IndexLevelHint, JoinOrderHint, SemijoinStrategyName, TableHint } from '../ast.js';
import { Cursor, NONE, wordMap } from '../cursor.js';

type HintFields<T = Hint> = T extends Hint ? Omit<T, 'offset' | 'text'> : never;
/** Reads what stands between a hint's parentheses. */
type HintParser = (cursor: Cursor) => HintFields;

/** Reads a hint comment if one is next. As in MySQL, a malformed hint is a warning, and ends its comment. */
export function parseHints(outer: Cursor): readonly Hint[] {
  if (!outer.atKind('hint')) return NONE;
  const { start, end } = outer.next();
  const hints: Hint[] = [];
  try {
    const cursor = new Cursor(outer.text, outer.dialect, start + '/*+'.length, end - '*/'.length);
    while (!cursor.atKind('end')) hints.push(parseHint(cursor));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const message = `A malformed hint is ignored, with the rest of its comment: ${error.message}`;
    outer.warnings.push({ code: 'malformed-hint', message, errno: 1064 });
  }
  for (const hint of hints) if (hint.kind === 'set-var') outer.settingHints.push(hint);
  return hints;
}

function parseHint(cursor: Cursor): Hint {
  const { offset } = cursor;
  const parse =
    cursor.acceptFrom(HINTS) ??
    cursor.fail(
      'a hint',
      didYouMean(
        cursor.token.key,
        [...HINTS.keys()].map((name) => name.toUpperCase()),
      ),
    );
  return { ...cursor.parenthesized(parse), offset, text: cursor.textFrom(offset) };
}

/** SQL's reserved words are ordinary names within a hint. */
const parseName = (cursor: Cursor): string => (cursor.atKind('reserved') ? cursor.next().value : cursor.name());

const parseBlock = (cursor: Cursor): string | undefined =>
  cursor.atKind('user-variable') ? cursor.next().value : undefined;

function parseTable(cursor: Cursor, block?: string): HintedTable {
  return { alias: parseName(cursor), block: block ?? parseBlock(cursor) };
}

const parseOptionalList = <T>(cursor: Cursor, item: (cursor: Cursor) => T): T[] =>
  cursor.at(')') ? [] : cursor.list(item);

function parseTables(cursor: Cursor): Pick<TableHint, 'block' | 'tables'> {
  const block = parseBlock(cursor);
  return {
    block,
    tables: parseOptionalList(cursor, () => (block === undefined ? parseTable(cursor) : { alias: parseName(cursor) })),
  };
}

const joinOrder =
  (name: JoinOrderHint['name']): HintParser =>
  (cursor) => ({ kind: 'join-order', name, ...parseTables(cursor) });

const tableLevel =
  (name: TableHint['name'], enabled: boolean): HintParser =>
  (cursor) => ({ kind: 'table', name, enabled, ...parseTables(cursor) });

const indexLevel =
  (name: IndexLevelHint['name'], enabled: boolean): HintParser =>
  (cursor) => ({
    kind: 'index',
    name,
    enabled,
    table: parseTable(cursor, parseBlock(cursor)),
    indexes: parseOptionalList(cursor, parseName),
  });

function parseStrategy(cursor: Cursor): SemijoinStrategyName {
  const strategy = cursor.expectOneOf(['dupsweedout', 'firstmatch', 'loosescan', 'materialization']);
  return strategy === 'dupsweedout' ? 'duplicateweedout' : strategy;
}

const semijoin =
  (enabled: boolean): HintParser =>
  (cursor) => ({
    kind: 'semijoin',
    enabled,
    block: parseBlock(cursor),
    strategies: parseOptionalList(cursor, parseStrategy),
  });

const parseSetVariable: HintParser = (cursor) => {
  const name = parseName(cursor).toLowerCase();
  cursor.expect('=');
  if (cursor.atKind('symbol') || cursor.atKind('end')) cursor.fail('a value');
  return { kind: 'set-var', name, value: cursor.next().value };
};

/** A hint and its NO_ form. */
function bothForms<const Name extends string>(
  names: readonly Name[],
  parser: (name: Name, enabled: boolean) => HintParser,
) {
  return names.flatMap((name) => [[name, parser(name, true)] as const, [`no_${name}`, parser(name, false)] as const]);
}

const HINTS = new Map<string, HintParser>([
  ...bothForms(['bka', 'bnl', 'hash_join', 'merge', 'derived_condition_pushdown'], tableLevel),
  ...bothForms(['index', 'join_index', 'group_index', 'order_index', 'index_merge', 'skip_scan', 'mrr'], indexLevel),
  ...wordMap<HintParser>({
    no_icp: indexLevel('icp', false),
    no_range_optimization: indexLevel('range_optimization', false),
    join_order: joinOrder('join_order'),
    join_prefix: joinOrder('join_prefix'),
    join_suffix: joinOrder('join_suffix'),
    join_fixed_order: (cursor) => ({
      kind: 'join-order',
      name: 'join_fixed_order',
      block: parseBlock(cursor),
      tables: NONE,
    }),
    semijoin: semijoin(true),
    no_semijoin: semijoin(false),
    subquery: (cursor) => ({
      kind: 'subquery',
      block: parseBlock(cursor),
      strategy: cursor.expectOneOf(['intoexists', 'materialization']),
    }),
    qb_name: (cursor) => ({ kind: 'block-name', name: parseName(cursor) }),
    set_var: parseSetVariable,
    max_execution_time: (cursor) => ({ kind: 'max-execution-time', milliseconds: cursor.integer() }),
    resource_group(cursor) {
      parseName(cursor);
      return { kind: 'resource-group' };
    },
  }),
]);
