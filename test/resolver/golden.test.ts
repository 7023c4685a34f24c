/**
 * | Directive | Prints                                                        |
 * | --------- | ------------------------------------------------------------- |
 * | `rewrite` | the statement after its rewrites                              |
 * | `tables`  | each block's tables, with what the optimizer is told of them  |
 * | `columns` | the result's columns                                          |
 * | `trace`   | the names of the steps traced                                 |
 *
 * Arguments: `switches`, `mode` (sql_mode) and `parameters` (a JSON array).
 */
import type { Relation } from '../../src/expressions/expression.js';
import { printStatement } from '../../src/query/print.js';
import type { FromItem, Query, TableRef } from '../../src/query/query.js';
import { childQueries } from '../../src/query/walk.js';
import { parseSettings } from '../../src/settings/parse.js';
import type { IndexSet } from '../../src/support/bit-set.js';
import { Warnings } from '../../src/support/warnings.js';
import { Trace, type TraceFields, type TraceValue } from '../../src/trace/trace.js';
import { typeName } from '../../src/values/type-info.js';
import { runGoldenFolder, type GoldenCase } from '../support/golden.js';
import { resolve } from './schema.js';

const aliases = (relations: readonly Relation[] = []): string => relations.map(({ alias }) => alias).join(',');

const facts = (fields: Record<string, unknown>): string =>
  Object.entries(fields)
    .filter(([, value]) => value !== undefined && value !== '')
    .map(([name, value]) => ` ${name}=${String(value)}`)
    .join('');

function describeHints({ source, hints }: TableRef): string {
  if (source.kind !== 'base') return facts({ lateral: (source.kind === 'derived' && source.lateral) || undefined });
  const { indexes } = source.table;
  const names = (set?: IndexSet): string | undefined =>
    set && `[${set.members().map((number) => indexes[number].name)}]`;
  const uses = (['join', 'group', 'order'] as const).map((use) => {
    const isDefault = !hints.forced[use] && hints.usable[use].size === indexes.filter((index) => index.visible).length;
    return [use, isDefault ? undefined : (hints.forced[use] ? 'force' : '') + names(hints.usable[use])];
  });
  return facts({
    ...Object.fromEntries(uses),
    partitions: source.partitions,
    bnl: hints.blockNestedLoop,
    bka: hints.batchedKeyAccess,
    merge: names(hints.indexMerge?.on),
    noMrr: names(hints.multiRangeRead?.off),
    noRanges: names(hints.noRanges),
  });
}

function describeItem(item: FromItem, indent: string): string[] {
  const after = facts({ after: aliases(item.after) });
  if (item.kind === 'table') return [`${indent}${item.join} ${item.relation.alias}${after}${describeHints(item)}`];
  const { pairs, correlated, strategies } = { pairs: item.semijoin?.outer.length, ...item.semijoin };
  const head = `${indent}${item.join}${after}${facts({ pairs, correlated: aliases(correlated), strategies: strategies && [...strategies] })}`;
  return [head, ...item.items.flatMap((member) => describeItem(member, `${indent}  `))];
}

function describeTables(query: Query): string[] {
  const inner = childQueries(query).flatMap(describeTables);
  if (query.kind === 'set') return [`#${query.number} ${query.operator ?? 'layer'}`, ...inner];
  const orders = query.joinOrderHints.map(({ kind, relations }) => `${kind}(${aliases(relations)})`);
  const head = `#${query.number}${facts({ numbered: aliases(query.relations), in: query.inStrategy, hints: orders.join(' ') })}`;
  return [head, ...query.from.flatMap((item) => describeItem(item, '  ')), ...inner];
}

function describeSteps(steps: readonly TraceValue[], indent = ''): string[] {
  return steps.flatMap((step) => {
    const [[name, content]] = Object.entries(step as TraceFields);
    const { steps: nested = [], to, transformations } = content as { steps?: TraceValue[] } & TraceFields;
    return [indent + name + facts({ to, transformations }), ...describeSteps(nested, `${indent}  `)];
  });
}

function run({ directive, args, input }: GoldenCase): string {
  const mode = args.get('mode');
  const settings = parseSettings({
    optimizer_switch: args.get('switches') ?? 'default',
    ...(mode === undefined ? {} : { sql_mode: mode }),
  });
  const warnings = new Warnings();
  const trace = new Trace(Infinity);
  const parameters = args.has('parameters') ? JSON.parse(args.get('parameters')!.replaceAll("'", '"')) : undefined;
  const statement = resolve(input, { settings, warnings, parameters, trace: trace.steps });
  const outputs: Record<string, () => string[]> = {
    rewrite: () => [
      printStatement(statement)
        .replaceAll('`', '')
        .replace(/\/\* select(#\d+) \*\//g, '$1'),
      ...(statement.singleTable ? ['single table'] : []),
    ],
    tables: () => describeTables(statement.query),
    columns: () =>
      statement.columns.map(({ name, type, nullable }) => `${name} ${typeName(type)}${nullable ? '' : ' not null'}`),
    trace: () => describeSteps(trace.document().steps),
  };
  return [...outputs[directive](), ...warnings.list().map(({ message }) => `warning: ${message}`)].join('\n');
}

runGoldenFolder(new URL('golden/', import.meta.url), () => run);
