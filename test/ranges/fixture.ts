import { buildCatalog } from '../../src/catalog/build.js';
import type { Catalog, Table } from '../../src/catalog/catalog.js';
import { literalValue } from '../../src/expressions/compile.js';
import type { Constants } from '../../src/expressions/constants.js';
import type { Expr, Relation } from '../../src/expressions/expression.js';
import { isRowIndependent } from '../../src/expressions/properties.js';
import { processConditions } from '../../src/optimizer/conditions/process.js';
import { tablesOf } from '../../src/query/walk.js';
import { deriveRanges, type Derivation } from '../../src/ranges/derive.js';
import { resolveStatement } from '../../src/resolver/resolve.js';
import { DEFAULT_SETTINGS } from '../../src/settings/settings.js';
import { UNLIMITED } from '../../src/support/budget.js';
import { Warnings } from '../../src/support/warnings.js';
import { parseStatement } from '../../src/syntax/parser.js';

export const constants: Constants = { isConstant: isRowIndependent, valueOf: literalValue };

export const catalogOf = (schema: string): Catalog => buildCatalog(schema, { database: 'db' }, new Warnings());

export interface Filter {
  readonly table: Table;
  readonly relation: Relation;
  readonly condition: Expr;
}

/** The WHERE of a query over table `t`. With `simplified`, as the optimizer would see it. */
export function filterOf(catalog: Catalog, where: string, simplified = false): Filter {
  const { statement } = parseStatement(`SELECT 1 FROM t WHERE ${where}`);
  const { query } = resolveStatement(statement, { catalog, settings: DEFAULT_SETTINGS, warnings: new Warnings() });
  if (query.kind !== 'block' || !query.where) throw new Error(`No condition is left of ${where}`);
  const [{ relation, source }] = tablesOf(query.from);
  if (source.kind !== 'base') throw new Error('t is not a base table');
  const condition = (simplified && processConditions(query, constants).block.where) || query.where;
  return { table: source.table, relation, condition };
}

export const derive = ({ table, relation, condition }: Filter, overrides?: Partial<Derivation>) =>
  deriveRanges(condition, {
    relation,
    keys: table.indexes.map((index) => index.extendedParts),
    constants,
    outerJoined: false,
    maxBytes: DEFAULT_SETTINGS.range_optimizer_max_mem_size,
    budget: UNLIMITED,
    ...overrides,
  });
