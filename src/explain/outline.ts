// Lays a plan's operators out as the lines of FORMAT=TREE, which the API's own plan tree follows too.
import type { Expr, Subquery } from '../expressions/expression.js';
import { printExpr, type PrintStyle } from '../expressions/print.js';
import { subqueriesIn } from '../expressions/walk.js';
import { fillEstimate, freeRows, limitEstimate, passedOn, processedEstimate } from '../plan/figures.js';
import type { Buffer, Combine, Filter, HashJoin, Materialize, Operator, ReadTable } from '../plan/operator.js';
import type { QueryPlan, StatementPlan, SubqueryPlan } from '../plan/plan.js';
import { accessLine } from './access-lines.js';
import { isCacheable, isDependent, isRecursive, numberOf, wasNeverPlanned } from './blocks.js';
import {
  aggregateLabel,
  combineLabel,
  derivedLabel,
  hashJoinCondition,
  hashJoinName,
  indexName,
  JOIN_NAMES,
  limitLabel,
  nestedLoopLabel,
  sortLabel,
  weedoutLabel,
  windowLabel,
} from './labels.js';
import type { Line, LineKind } from './line.js';
import { PlanIndex } from './plan-index.js';
import { MATERIALIZED_TABLE, materializedMatch, materializedPairs, treeStyle } from './styles.js';
import { withWriteLine } from './write-line.js';

/** The root's line, followed by those of the select list's subqueries. `executed` is for EXPLAIN ANALYZE. */
export function outline(plan: StatementPlan, executed: boolean): Line[] {
  const index = new PlanIndex(plan);
  return withWriteLine(new QueryOutline(plan.query, index, treeStyle(index), executed).lines(), plan);
}

const plain = (kind: LineKind, label: string, children: readonly Line[]): Line => ({ kind, label, children });

class QueryOutline {
  constructor(
    private readonly plan: QueryPlan,
    private readonly index: PlanIndex,
    private readonly style: PrintStyle,
    private readonly hasRun: boolean,
  ) {}

  lines(): Line[] {
    const { plan } = this;
    const root = this.withConstTables(this.line(plan.root));
    if (plan.kind === 'set' || plan.subqueries.length === 0) return [root];
    const { select, orderBy, groupBy } = plan.block;
    const selected = select.map(({ expr }) => expr);
    const unselected = [...orderBy.map(({ expr }) => expr), ...groupBy].filter((expr) => !selected.includes(expr));
    const assigned =
      plan === this.index.plan.query ? this.index.plan.statement.assignments.map(({ value }) => value) : [];
    return [root, ...this.subqueryLines([...unselected, ...selected, ...assigned], 'projection')];
  }

  private withConstTables(root: Line): Line {
    const steps = this.plan.kind === 'block' ? this.plan.join.steps : [];
    if (steps[0]?.access.kind !== 'const') return root;
    const constTables = steps
      .filter(({ access }) => access.kind === 'const')
      .map((step): Line => {
        const { source } = step;
        const children =
          source.kind === 'derived' && this.index.showsBody(source) ? this.nested(source.plan, true).lines() : [];
        const line = accessLine({ kind: 'read', step, estimate: freeRows(1) }, this.style, true);
        return { ...line, children, measured: undefined };
      });
    return { constTables, ...root };
  }

  private nested(plan: QueryPlan, hasRun = false): QueryOutline {
    return new QueryOutline(plan, this.index, this.style, this.hasRun || hasRun);
  }

  private line(operator: Operator): Line {
    const own = (kind: LineKind, label: string, children: readonly Line[] = []): Line => ({
      kind,
      label,
      children,
      estimate: operator.estimate,
      measured: operator,
    });
    const over = (kind: LineKind, label: string, ...inputs: Operator[]): Line =>
      own(
        kind,
        label,
        inputs.map((input) => this.line(input)),
      );

    switch (operator.kind) {
      case 'read': {
        const filling = operator.materialize && this.materializeLine(operator.materialize, operator);
        return accessLine(operator, this.style, this.hasRun, filling);
      }
      case 'single-row':
      case 'values':
        return own('constant-row', 'Rows fetched before execution');
      case 'zero-rows':
        return own('zero-rows', `Zero rows (${operator.reason})`);
      case 'count-rows':
        return { ...own('count-rows', `Count rows in ${operator.step.relation.alias}`), step: operator.step };
      case 'filter':
        return this.filterLine(operator);
      case 'nested-loop':
        return over('nested-loop', nestedLoopLabel(operator), operator.outer, operator.inner);
      case 'hash-join':
        return this.hashJoinLine(operator);
      case 'batched-key-join': {
        const batch = plain('batch', 'Batch input rows', [this.line(operator.outer)]);
        return own('batched-key-join', `Batched key access ${JOIN_NAMES[operator.join]}`, [
          batch,
          this.line(operator.inner),
        ]);
      }
      case 'weedout':
        return over('remove-duplicates', weedoutLabel(operator.relations), operator.input);
      case 'skip-duplicates':
        return over(
          'remove-duplicates',
          `Remove duplicates from input sorted on ${indexName(operator.step)}`,
          operator.input,
        );
      case 'invalidate':
        return over('invalidate', `Invalidate materialized tables (row from ${operator.row.alias})`, operator.input);
      case 'sort':
        return over('sort', sortLabel(operator, this.plan, this.style), operator.input);
      case 'limit': {
        const countsAllRows = this.plan.kind === 'block' && this.plan.block.options.foundRows === true;
        return over('limit', limitLabel(operator, countsAllRows && operator === this.plan.root), operator.input);
      }
      case 'stream-aggregate': {
        if (operator.hidden) return this.line(operator.input);
        const label = aggregateLabel(operator, this.style, this.index);
        return label.startsWith('Zero') ? own('zero-rows', label) : over('aggregate', label, operator.input);
      }
      case 'hash-aggregate': {
        const aggregate = over('aggregate', 'Aggregate using temporary table', operator.input);
        return own('temporary-scan', 'Table scan on <temporary>', [aggregate]);
      }
      case 'buffer':
        if (operator.streaming) return over('stream', 'Stream results', operator.input);
        return own('temporary-scan', 'Table scan on <temporary>', [this.bufferLine(operator)]);
      case 'window':
        if (operator.hidden) return this.line(operator.input);
        return over('window', windowLabel(operator, this.style, this.index), operator.input);
      case 'combine':
        return this.combineLine(operator);
    }
  }

  private materializeLine(materialize: Materialize, { step: { source } }: ReadTable): Line {
    const { from, estimate } = materialize;
    const own = { kind: 'materialize', estimate, measured: materialize } as const;
    if ('input' in from) return { ...own, label: 'Materialize with deduplication', children: [this.line(from.input)] };
    const { plan } = from;
    const combine = plan.kind === 'set' && plan.root === plan.combine ? plan.combine : undefined;
    if (source.kind !== 'derived') return { ...own, label: 'Materialize', children: [] };
    // A table that cannot have two rows is filled while its reader is planned.
    const body = this.nested(plan, plan.rows <= 1 && !isDependent(plan));
    const children = !this.index.showsBody(source)
      ? []
      : combine
        ? body.operandLines(combine, combine.operands)
        : body.lines();
    return { ...own, label: derivedLabel(source, combine, this.index), children };
  }

  private filterLine(operator: Filter): Line {
    const { input, estimate } = operator;
    const text = printExpr(operator.condition, this.style);
    // Where all tables are const, what is left of the WHERE is still printed as a list of conjuncts.
    const remnant = input.kind === 'single-row' && this.plan.kind === 'block' && this.plan.join.steps.length > 0;
    const condition = remnant && operator.condition.kind !== 'and' ? `(${text})` : text;
    const children = [this.line(input), ...this.subqueryLines([operator.condition], 'condition')];
    return { kind: 'filter', label: `Filter: ${condition}`, condition, children, estimate, measured: operator };
  }

  private hashJoinLine(operator: HashJoin): Line {
    const { probe, build, keys, extraConditions, estimate } = operator;
    const condition = hashJoinCondition(operator, this.style);
    const subqueries = this.subqueryLines([...keys.map((key) => key.condition), ...extraConditions], 'condition');
    const children = [this.line(probe), plain('hash', 'Hash', [this.line(build)]), ...subqueries];
    const label = `${hashJoinName(operator)} ${condition}`;
    return { kind: 'hash-join', label, condition, children, estimate, measured: operator };
  }

  private bufferLine(operator: Buffer): Line {
    const { input, distinctOn, limit, fill } = operator;
    const rows = [this.line(input)];
    const capped = `Limit table size: ${limit} ${distinctOn ? 'unique ' : ''}row(s)`;
    return {
      kind: 'materialize',
      label: distinctOn ? 'Temporary table with deduplication' : 'Temporary table',
      children: limit === undefined ? rows : [plain('limit', capped, rows)],
      estimate: fill,
      measured: operator,
    };
  }

  private combineLine(operator: Combine): Line {
    const { operation, operands, materialized, estimate } = operator;
    const whole = materialized === operands.length;
    const tables: Line[] = [];
    if (materialized > 0) {
      const measured = whole ? operator : undefined;
      const children = this.operandLines(operator, operands.slice(0, materialized));
      const fill: Line = {
        kind: 'materialize',
        label: combineLabel(operator),
        children,
        estimate: operator.fill,
        measured,
      };
      const label = `Table scan on <${operation.operator ?? 'result'} temporary>`;
      tables.push({ kind: 'temporary-scan', label, children: [fill], estimate: operator.scan, measured });
    }
    if (whole) return tables[0];
    const streams = operands.slice(materialized).map((operand): Line => {
      const { root } = operand;
      const children = this.nested(operand).lines();
      return { kind: 'stream', label: 'Stream results', children, estimate: passedOn(root.estimate), measured: root };
    });
    return { kind: 'append', label: 'Append', children: [...tables, ...streams], estimate, measured: operator };
  }

  private operandLines({ operation }: Combine, operands: readonly QueryPlan[]): Line[] {
    const lastDistinct = operation.operator === 'union' ? operation.distinct.lastIndexOf(true) : -1;
    return operands.flatMap((operand, at) => {
      let lines = this.nested(operand).lines();
      if (lastDistinct > 0 && at > lastDistinct) lines = [plain('stream', 'Disable deduplication', lines)];
      return isRecursive(operand) ? [plain('recursion', 'Repeat until convergence', lines)] : lines;
    });
  }

  private subqueryLines(exprs: readonly Expr[], place: 'condition' | 'projection'): Line[] {
    return subqueriesIn(exprs).flatMap((node) => {
      const subquery = this.index.subquery(node);
      if (!subquery || wasNeverPlanned(subquery)) return [];
      const label = `Select #${numberOf(subquery.plan)} (subquery in ${place}; ${howOftenRun(subquery)})`;
      return [plain('subquery', label, this.subqueryBody(node, subquery))];
    });
  }

  private subqueryBody(node: Subquery, subquery: SubqueryPlan): Line[] {
    const { plan, strategy, evaluated } = subquery;
    const lines = this.nested(plan, evaluated).lines();
    if (strategy === 'rerun') return lines;
    if (strategy !== 'materialize') return [withoutFilterFigures(lines[0]), ...lines.slice(1)];

    const filled = fillEstimate([plan.root.estimate]);
    const fill: Line = {
      kind: 'materialize',
      label: 'Materialize with deduplication',
      children: lines,
      estimate: filled,
    };
    const key = materializedPairs(node, subquery).map(([name, operand]) => `${name}=${printExpr(operand, this.style)}`);
    const lookup = plain(
      'index-lookup',
      `Index lookup on ${MATERIALIZED_TABLE} using <auto_distinct_key> (${key.join(', ')})`,
      [fill],
    );
    const found = limitEstimate(filled, 1, 0);
    const limit: Line = { kind: 'limit', label: 'Limit: 1 row(s)', children: [lookup], estimate: found };
    const condition = materializedMatch(node, subquery, this.style);
    const estimate = found && processedEstimate(found, found.rows);
    return [{ kind: 'filter', label: `Filter: ${condition}`, condition, children: [limit], estimate }];
  }
}

function howOftenRun({ plan, strategy }: SubqueryPlan): string {
  if (strategy === 'materialize') return 'run only once';
  if (isDependent(plan)) return 'dependent';
  return isCacheable(plan) ? 'run only once' : 'uncacheable';
}

/** In a subquery that is one lookup, a filter has no figures, and so neither has what is above it. */
function withoutFilterFigures(line: Line): Line {
  if (line.kind !== 'limit' && line.kind !== 'filter') return line;
  const [input, ...others] = line.children;
  const stripped = withoutFilterFigures(input);
  const estimate = line.kind === 'limit' && stripped.estimate ? line.estimate : undefined;
  return { ...line, children: [stripped, ...others], estimate };
}
