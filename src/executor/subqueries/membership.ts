// IN and ANY. Each gives 1, 0, or NULL for unknown.
import { column } from '../../expressions/build.js';
import { comparedAs } from '../../expressions/comparison-type.js';
import type { Evaluator } from '../../expressions/environment.js';
import type { Relation, Subquery } from '../../expressions/expression.js';
import { isLiteralConstant } from '../../expressions/properties.js';
import { rowElements } from '../../expressions/rows.js';
import type { QueryPlan } from '../../plan/plan.js';
import type { Row } from '../../values/value.js';
import { comparedField } from '../runtime/compared.js';
import { KeyTable } from '../runtime/key-table.js';
import { rowReader, storedAs, typesOf } from '../runtime/keys.js';
import { once } from '../runtime/memo.js';
import type { Scope } from '../runtime/scope.js';
import { NOT_FOUND } from '../runtime/tuple-table.js';
import { isInvariant, type Probe } from './state.js';

export interface Running {
  probe: Probe;
}

const hasNull = (row: Row): boolean => row.includes(null);

/** The subquery holds the comparison, so any row that it yields is a match. */
export function byInjectedConditions(node: Subquery, plan: QueryPlan, scope: Scope, running: Running): Evaluator {
  const query = scope.query(plan);
  const readLeft = rowReader(rowElements(node.args[0]).map((element) => scope.field(element)));
  const probe: Probe = { left: [], sawNull: false };
  const evaluate: Evaluator = () => {
    probe.left = readLeft();
    probe.sawNull = false;
    const isUnknown = hasNull(probe.left);
    if (isUnknown && !node.nullMatters) return 0;
    const enclosing = running.probe;
    running.probe = probe;
    const found = query.run(() => true);
    running.probe = enclosing;
    if (found) return isUnknown ? null : 1;
    return probe.sawNull && node.nullMatters ? null : 0;
  };
  return isLiteralConstant(node.args[0]) && isInvariant(plan) ? once(evaluate) : evaluate;
}

/** The subquery runs once into a hash table. Where NULL matters, it has one column or none that is nullable. */
export function byMaterializing(node: Subquery, plan: QueryPlan, scope: Scope): Evaluator {
  const query = scope.query(plan);
  const result: Relation = {
    id: -1,
    alias: '<materialized_subquery>',
    columns: query.columns.map(({ type }) => ({ name: '', type, nullable: true })),
  };
  const pairs = rowElements(node.args[0]).map((left, i) => {
    const right = column(result, i);
    const as = comparedAs(left, right);
    return [comparedField(left, scope.value(left), as), comparedField(right, storedAs(query.columns[i]).read, as)];
  });
  const [leftFields, rightFields] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const [readLeft, readRight] = [rowReader(leftFields), rowReader(rightFields)];
  const keys = new KeyTable(typesOf(rightFields), scope.meter);
  const fill = once(() => {
    let holdsNull = false;
    query.run(() => {
      const row = readRight();
      holdsNull ||= hasNull(row);
      keys.add(row);
      return false;
    });
    return holdsNull;
  });
  return () => {
    const left = readLeft();
    if (hasNull(left) && !node.nullMatters) return 0;
    const holdsNull = fill();
    if (hasNull(left)) return keys.size === 0 ? 0 : null;
    if (keys.find(left) !== NOT_FOUND) return 1;
    return holdsNull && node.nullMatters ? null : 0;
  };
}
