// Conditions on an indexed column that are written so that the index cannot serve them.
import type { Column, Index } from '../../catalog/catalog.js';
import type { Expr } from '../../expressions/expression.js';
import { printExpr } from '../../expressions/print.js';
import { unwrap } from '../../expressions/properties.js';
import { quoteIdentifierIfNeeded as quoted } from '../../syntax/keywords.js';
import { collationOf, hasDate, isNumeric, typeName } from '../../values/type-info.js';
import { freeIndexName } from '../indexes/candidates.js';
import type { Obstacle, Predicate } from '../predicates.js';
import { rowCount, sqlText, tableLabel } from '../wording.js';
import { isFullScan, keyColumns } from '../work/table-reads.js';
import { type Finding, type FindingCode, severityFor } from './finding.js';
import { about, type Inspection, type Remedy, type TableRead } from './inspection.js';

/** An access that finds fewer rows than this leaves little for another index to gain. */
const FEW_ROWS = 100;

interface Blocked {
  readonly predicate: Predicate;
  readonly column: Column;
  readonly read: TableRead;
  readonly inspection: Inspection;
}

type Explanation = Remedy & { readonly cause: string };

const bare = (expr: Expr): string => printExpr(expr, { format: 'key-part' });

function explainType({ predicate: { condition, value, partner }, column }: Blocked): Explanation {
  const own = `${column.name} is ${typeName(column.type)}`;
  if (!value || condition.kind === 'like')
    return {
      cause: `${own}, and LIKE turns every value into text`,
      suggestion: `Compare ${column.name} with a range of its own type, using >= and <.`,
    };
  const isNumber = isNumeric(value.type);
  const cause = `${own} and is compared with ${isNumber ? 'a number' : `a ${typeName(value.type)}`}, so every stored value is converted first`;
  if (partner)
    return {
      cause,
      suggestion: `Give both columns the same type, or cast ${sqlText(value)} to that of ${column.name}.`,
    };
  const isQuotable = isNumber && unwrap(value).kind === 'literal' && column.type.kind === 'string';
  const suggestion = isQuotable
    ? `Write the value as a string: '${sqlText(value)}'.`
    : `Pass a value of the column's own type, ${typeName(column.type)}.`;
  return { cause, suggestion };
}

function explainCollation({ predicate: { operand, value, partner }, column, read }: Blocked): Explanation {
  const own = collationOf(column.type);
  const other = collationOf(operand.kind === 'column' && value ? value.type : operand.type);
  const cause = `the index is ordered by ${own.name}, and the comparison is made in ${other.name}`;
  if (!partner || !value || operand.kind !== 'column')
    return { cause, suggestion: `Compare in the column's own collation, ${own.name}.` };
  const converted = `CONVERT(${sqlText(value)} USING ${own.charset}) COLLATE ${own.name}`;
  const suggestion = `Give both columns the same collation, or compare with ${converted}.`;
  const { name: table, definition } = read.step.table;
  const isPlain = !column.default && !column.generated && definition.foreignKeys.length === 0;
  const type = `${typeName(column.type)} CHARACTER SET ${other.charset} COLLATE ${other.name}`;
  const ddl = `ALTER TABLE ${quoted(table)} MODIFY ${quoted(column.name)} ${type}${column.nullable ? '' : ' NOT NULL'}`;
  return { cause, suggestion, ddl: isPlain ? ddl : undefined };
}

function rewriteFor({ operand, value, kind }: Predicate, { name, type }: Column): string {
  const called = operand.kind === 'call' ? operand.name : '';
  if (hasDate(type) && (called === 'date' || operand.type.kind === 'date') && kind === 'equality' && value)
    return `Write it as a range: ${name} >= ${sqlText(value)} AND ${name} < ${sqlText(value)} + INTERVAL 1 DAY`;
  if (hasDate(type)) return `Write it as a range on ${name} itself, using >= and <`;
  if (['lower', 'upper'].includes(called) && !collationOf(type).caseSensitive)
    return `Remove ${called.toUpperCase()}(), since ${collationOf(type).name} already ignores case`;
  if (['left', 'substr', 'substring'].includes(called)) return `To match the start of ${name}, use LIKE 'start%'`;
  return `Rearrange the condition so that ${name} stands alone on one side`;
}

function explainFunction({ predicate, column, read, inspection }: Blocked): Explanation {
  const { operand } = predicate;
  const table = read.step.table.name;
  const name = freeIndexName(read.step.table, `ix_${column.name}_expression`);
  const ddl = `CREATE INDEX ${quoted(name)} ON ${quoted(table)} ((${bare(operand)}))`;
  const after = column.autoIncrement ? undefined : inspection.planAfter(ddl, table, name);
  const alternative = after === undefined ? '' : ` Or index the expression; ${inspection.effect(after)}.`;
  return {
    cause: `the index holds ${column.name}, not ${bare(operand)}`,
    suggestion: `${rewriteFor(predicate, column)}.${alternative}`,
    ddl: after === undefined ? undefined : ddl,
  };
}

const EXPLAINERS: Readonly<Record<Obstacle, readonly [FindingCode, (blocked: Blocked) => Explanation]>> = {
  type: ['implicit-cast', explainType],
  collation: ['collation-mismatch', explainCollation],
  function: ['function-on-column', explainFunction],
  wildcard: [
    'leading-wildcard',
    ({ column }) => ({
      cause: 'the pattern starts with a wildcard, so its matches lie all over the index',
      suggestion: `Anchor the pattern at the start, search words with a FULLTEXT index, or for endings index REVERSE(${column.name}).`,
    }),
  ],
  row: [
    'row-comparison',
    () => ({
      cause: 'MySQL makes no index range from an inequality between rows',
      suggestion: 'Spell it out: (a, b) > (x, y) is a > x OR (a = x AND b > y).',
    }),
  ],
};

/** An index that would reach the column if the predicate allowed it: equalities fix all its earlier parts. */
function blockedIndex({ step }: TableRead, { column }: Predicate, all: readonly Predicate[]): Index | undefined {
  const isFixed = (ordinal: number): boolean =>
    all.some((other) => other.column.ordinal === ordinal && other.kind !== 'range' && !other.obstacle);
  return step.table.indexes.find(({ kind, visible, parts }) => {
    const at = parts.findIndex((part) => part.column.ordinal === column.ordinal);
    return kind === 'btree' && visible && at >= 0 && parts.slice(0, at).every((part) => isFixed(part.column.ordinal));
  });
}

/** A join condition matters if the other table comes first, or could if this index were usable. */
function matters({ predicate: { partner, operand }, read, inspection }: Blocked): boolean {
  const isIndexed = ({ generated, ordinal }: Column): boolean =>
    generated !== undefined && keyColumns(read.step).includes(ordinal) && bare(generated.expr) === bare(operand);
  if (read.step.table.columns.some(isIndexed)) return false;
  if (!partner || !read.drives || !read.block.block.relations.includes(partner)) return true;
  return inspection.predicatesOn(partner).some((other) => !other.partner);
}

export function obstacleFindings(read: TableRead, inspection: Inspection): Finding[] {
  const { step } = read;
  const rows = isFullScan(step) ? read.tableRows : read.fetched / Math.max(1, read.passes);
  if (rows < FEW_ROWS) return [];
  const predicates = inspection.predicatesOn(step.relation);
  const settled = new Set(keyColumns(step));
  return predicates.flatMap((predicate) => {
    const { obstacle, condition, column } = predicate;
    const index = obstacle && !settled.has(column.ordinal) ? blockedIndex(read, predicate, predicates) : undefined;
    const blocked = { predicate, column: step.table.columns[column.ordinal], read, inspection };
    if (!obstacle || !index || !matters(blocked)) return [];
    settled.add(column.ordinal);
    const [code, explain] = EXPLAINERS[obstacle];
    const { cause, ...remedy } = explain(blocked);
    const outcome = `MySQL reads ${read.fetched < rows ? 'up to ' : ''}${rowCount(rows)} of ${tableLabel(step)} instead`;
    const message = `${index.name} cannot serve ${sqlText(condition)}: ${cause}. ${outcome}.`;
    return [
      {
        code,
        severity: severityFor(Math.max(rows, read.fetched)),
        ...about(read),
        index: index.name,
        message,
        ...remedy,
      },
    ];
  });
}
