import type { Access } from '../../plan/access.js';
import type { ReadTable } from '../../plan/operator.js';
import type { TableStep } from '../../plan/plan.js';
import { dynamicRange } from '../access/dynamic-range.js';
import { fulltextSearch } from '../access/fulltext.js';
import { intersection, sortUnion, union } from '../access/index-merge.js';
import { lookup } from '../access/lookup.js';
import { looseScan } from '../access/loose-scan.js';
import { partitionTest } from '../access/partitions.js';
import { rangeScan } from '../access/range.js';
import type { Reading, Visit } from '../access/reading.js';
import { indexScan, tableScan } from '../access/scan.js';
import { skipScan } from '../access/skip-scan.js';
import { temporaryLookup, temporaryScan } from '../access/temporary.js';
import type { Run, Scope, Sink } from '../runtime/scope.js';
import { tableFiller } from './materialize.js';

export function readTable(operator: ReadTable, scope: Scope, sink: Sink): Run {
  const { step } = operator;
  const { access, source } = step;
  const visit = rowVisitor(step, scope, sink);
  if (access.kind === 'const') {
    const rowId = scope.storage.register(step.relation).row;
    return () => access.row !== undefined && visit(rowId);
  }
  if (source.kind !== 'base') {
    const table = scope.storage.temporary(step.relation);
    const fill = tableFiller(operator, scope);
    const read = access.kind === 'lookup' ? temporaryLookup(access, table, scope, visit) : temporaryScan(table, visit);
    return () => {
      fill();
      return read();
    };
  }
  const data = scope.storage.data(step.table);
  const inPartitions = partitionTest(data, source.partitions);
  const visitUnpruned: Visit = inPartitions ? (rowId) => inPartitions(rowId) && visit(rowId) : visit;
  return baseAccess(access, { scope, step, data, inPartitions, visit: visitUnpruned });
}

function rowVisitor({ relation, indexCondition }: TableStep, scope: Scope, sink: Sink): Visit {
  const { meter } = scope;
  const register = scope.provide(scope.storage.register(relation));
  const passes = indexCondition && scope.test(indexCondition);
  const next: Sink = passes ? () => passes() && sink() : sink;
  return (rowId) => {
    meter.step();
    register.row = rowId;
    return next();
  };
}

function baseAccess(access: Exclude<Access, { kind: 'const' }>, reading: Reading): Run {
  switch (access.kind) {
    case 'table-scan':
      return tableScan(reading);
    case 'index-scan':
      return indexScan(access, reading);
    case 'lookup':
      return lookup(access, reading);
    case 'range':
      return rangeScan(access, reading);
    case 'dynamic-range':
      return dynamicRange(access, reading);
    case 'intersection':
      return intersection(access, reading);
    case 'union':
      return union(access, reading);
    case 'sort-union':
      return sortUnion(access, reading);
    case 'loose-scan':
      return looseScan(access, reading);
    case 'skip-scan':
      return skipScan(access, reading);
    case 'fulltext':
      return fulltextSearch(access, reading);
  }
}
