// Finds the indexes that a workload can do without.
import type { Catalog, Index, Table } from '../../catalog/catalog.js';
import { dropIndexDdl } from '../../catalog/print.js';
import { indexesOf } from '../../plan/walk.js';
import { type Assessment, baseSteps } from '../assess.js';
import { predicatesByTable } from '../predicates.js';
import { partLabel, startsWithParts } from './candidates.js';
import type { Selection } from './selection.js';
import type { Trials } from './trials.js';

export interface SurplusIndex {
  readonly table: Table;
  readonly index: Index;
  readonly kind: 'redundant' | 'unused';
  readonly reason: string;
  readonly ddl: string;
}

/** Reading a somewhat wider index in its place is no reason to keep one. */
const TOLERATED_SLOWDOWN = 1.1;

const startsWithNames = ({ parts }: Index, names: readonly string[]): boolean =>
  names.every((name, at) => parts[at]?.column.name.toLowerCase() === name.toLowerCase() && !parts[at].prefix);

/** The column lists that must lead some index: both ends of foreign keys, and an AUTO_INCREMENT column. */
function requiredKeys(catalog: Catalog, table: Table): (readonly string[])[] {
  const referring = [...catalog.tables.values()].flatMap((other) => other.foreignKeys);
  return [
    ...table.foreignKeys.map((key) => key.columns.map((column) => column.name)),
    ...referring.filter((key) => key.referencedTable === table.name).map((key) => key.referencedColumns),
    ...table.columns.filter((column) => column.autoIncrement).map((column) => [column.name]),
  ];
}

const canStandIn = (other: Index, index: Index): boolean =>
  other !== index && other.visible && other.kind === 'btree' && startsWithParts(other.parts, index.parts);

/** Besides those that a plan reads: those that other constants might bring in, or a better written condition. */
function wantedIndexes(table: Table, assessment: Assessment): string[] {
  const predicates = predicatesByTable(assessment.plan.statement.query);
  return baseSteps(assessment)
    .filter((step) => step.table.name === table.name)
    .flatMap(({ access, possibleKeys, relation }) => {
      const blocked = (predicates.get(relation) ?? []).filter(({ obstacle }) => obstacle);
      const waiting = table.indexes.filter(
        ({ visible, parts }) => visible && blocked.some(({ column }) => column.ordinal === parts[0].column.ordinal),
      );
      return [...possibleKeys, ...[...indexesOf(access), ...waiting].map((index) => index.name)];
    });
}

/** `catalog` has the chosen indexes. Each drop is proved together with those before it. */
export function* surplusIndexes(catalog: Catalog, trials: Trials, selection: Selection): Generator<SurplusIndex> {
  const ddl = selection.ddl;
  for (const table of catalog.tables.values()) {
    const queries = trials.queriesOn(table.name);
    const isRead = queries.some(({ baseline }) => baseSteps(baseline).some((step) => step.table.name === table.name));
    const used = new Set(
      queries.flatMap((query) => wantedIndexes(table, trials.replan(query, selection.ddl) ?? query.baseline)),
    );
    const required = requiredKeys(catalog, table);
    const isNew = (index: Index): boolean =>
      selection.chosen.some(({ candidate, name }) => candidate.table.name === table.name && name === index.name);
    const kept = new Set(table.indexes);

    for (const index of table.indexes.toReversed()) {
      if (index.unique || index.kind !== 'btree' || isNew(index)) continue;
      const servesKey = required.some((names) => startsWithNames(index, names));
      // A key must not come to depend on advice that may not be taken.
      const standIn = [...kept].find((other) => canStandIn(other, index) && !(servesKey && isNew(other)));
      if (!standIn && (servesKey || !isRead || used.has(index.name))) continue;

      const drop = dropIndexDdl(table.name, index.name);
      const costs = trials.costs(queries, [...ddl, drop]);
      if ([...costs].some(([query, cost]) => cost > TOLERATED_SLOWDOWN * (selection.costs.get(query) ?? 0))) continue;
      ddl.push(drop);
      kept.delete(index);
      if (standIn) used.add(standIn.name);
      const reason = standIn ? redundancy(index, standIn, isNew(standIn)) : disuse(index);
      yield { table, index, kind: standIn ? 'redundant' : 'unused', reason, ddl: drop };
    }
  }
}

function redundancy(index: Index, standIn: Index, isNew: boolean): string {
  const relation =
    standIn.parts.length === index.parts.length ? 'has the same columns' : 'starts with the same columns';
  const columns = standIn.parts.some(({ column }) => column.visibility === 'hidden')
    ? ''
    : ` (${standIn.parts.map(partLabel).join(', ')})`;
  return `${isNew ? 'The new index ' : ''}${standIn.name}${columns} ${relation}`;
}

const disuse = ({ visible }: Index): string =>
  visible
    ? 'No query of this workload uses it. Make it invisible first, in case others do'
    : 'It is invisible, so no query uses it, and every write still maintains it';
