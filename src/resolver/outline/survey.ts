// A first pass over the syntax tree, for what must be known of the whole statement before any block is resolved.
import type { Catalog, View } from '../../catalog/catalog.js';
import { LimitError, SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type * as ast from '../../syntax/ast.js';
import { operandsOf, windowOperands } from './operands.js';
import {
  blockOutline,
  type BlockOutline,
  combine,
  type CommonTable,
  Numbering,
  type Outline,
  type TableTarget,
  withOrdering,
} from './outline.js';

export const MAX_TABLES = 61;
const MAX_DEPTH = 63;
/** Each reference to a view or CTE is a fresh copy, so a short text can stand for a vast statement. */
const MAX_BLOCKS = 20_000;
const MAX_EXPRESSION_NODES = 4_000_000;

/** The CTEs in sight, innermost first. */
interface Visible {
  readonly cte: CommonTable;
  readonly mayRecurse: boolean;
  readonly next?: Visible;
  /** Set within the CTE's own definition: the depth of that definition's blocks. */
  readonly ownDepth?: number;
}

interface Place {
  readonly depth: number;
  readonly ctes?: Visible;
  /** The views being expanded, outermost first. */
  readonly views: readonly View[];
  /** Collects the outlines of the views mentioned here, which are numbered after the text that mentions them. */
  readonly mentioned: Mention[];
}

interface Mention {
  readonly outline: Outline;
  readonly mentioned: Mention[];
}

/** Reports an error inside a view at the place where the statement mentions it. */
export function withinView<T>(view: View, offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (![1054, 1146, 1305].includes(error.errno)) throw new SqlError(error.errno, error.message, offset);
    throw new SqlError(1356, `View '${view.name}' is no longer valid: ${error.message}`, offset);
  }
}

export class Survey {
  readonly numbering = new Numbering();
  /** The blocks that have optimizer hints. */
  readonly hinted: BlockOutline[] = [];
  /** In lower case. */
  readonly assignedVariables = new Set<string>();
  parameterCount = 0;
  hasEllipsis = false;
  private blockCount = 0;
  private nodeCount = 0;
  private cteCount = 0;

  constructor(private readonly catalog: Catalog) {}

  statement(query: ast.QueryExpression): Outline {
    const place: Place = { depth: 0, views: [], mentioned: [] };
    const outline = this.query(query, place);
    this.numbering.assign(outline, false);
    this.numberViews(place.mentioned);
    return outline;
  }

  /** An INSERT's target, which shares its number with the first block of its source. */
  insertTarget(select: ast.Select): BlockOutline {
    const place: Place = { depth: 0, views: [], mentioned: [] };
    const outline = blockOutline(select);
    this.select(select, outline, place);
    outline.number = 1;
    for (const child of outline.queries.values()) this.numbering.assign(child, false);
    this.numberViews(place.mentioned);
    return outline;
  }

  private numberViews(mentions: readonly Mention[]): void {
    for (const { outline, mentioned } of mentions) {
      this.numbering.assign(outline, true);
      this.numberViews(mentioned);
    }
  }

  private query(query: ast.QueryExpression, around: Place): Outline {
    const place = query.with ? { ...around, ctes: this.declare(query.with, around) } : around;
    const outline = withOrdering(this.body(query.body, place), query);
    for (const item of query.orderBy) this.expression(item.expr, outline, place);
    for (const bound of [query.limit?.count, query.limit?.skip]) this.expression(bound, outline, place);
    return outline;
  }

  private declare({ tables, recursive }: ast.With, { ctes, depth }: Place): Visible | undefined {
    const names = new Set<string>();
    let visible = ctes;
    for (const definition of tables) {
      if (names.has(definition.name)) {
        throw new SqlError(1066, `WITH defines '${definition.name}' twice`, definition.offset);
      }
      names.add(definition.name);
      const cte = { id: this.cteCount++, definition, depth, references: 0, recursive: false };
      visible = { cte, mayRecurse: recursive, next: visible };
    }
    return visible;
  }

  private body(body: ast.QueryBody, place: Place): Outline {
    if (body.kind === 'query') return this.query(body, place);
    if (body.kind === 'set-operation') {
      const operands = body.operands.map((operand) => this.body(operand, place));
      return combine(body, operands);
    }
    if (place.depth > MAX_DEPTH) {
      throw new SqlError(1473, `Queries are nested more than ${MAX_DEPTH} levels deep`, body.offset);
    }
    if (++this.blockCount > MAX_BLOCKS) throw tooLarge(`${MAX_BLOCKS} query blocks`);
    const outline = blockOutline(body);
    if (body.kind === 'select') this.select(body, outline, place);
    else for (const row of body.rows) for (const expr of row) this.expression(expr, outline, place);
    return outline;
  }

  private select(select: ast.Select, outline: BlockOutline, place: Place): void {
    if (select.hints.length > 0) this.hinted.push(outline);
    const firstMention = place.mentioned.length;
    for (const item of select.items) if (item.kind === 'item') this.expression(item.expr, outline, place);
    const fromMention = place.mentioned.length;
    for (const reference of select.from) this.tableReference(reference, outline, place);
    if (place.depth === 0 && fromMention > firstMention) leadWithFirstTable(outline, place.mentioned);
    this.expression(select.where, outline, place);
    for (const expr of select.groupBy) this.expression(expr, outline, place);
    this.expression(select.having, outline, place);
    for (const { spec } of select.windows)
      for (const expr of windowOperands(spec)) this.expression(expr, outline, place);
  }

  private expression(node: ast.Expression | undefined, outline: Outline, place: Place): void {
    if (!node || node.kind === 'column') return;
    if (++this.nodeCount > MAX_EXPRESSION_NODES) throw tooLarge(`${MAX_EXPRESSION_NODES} expressions`);
    for (const operand of operandsOf(node)) this.expression(operand, outline, place);
    switch (node.kind) {
      case 'subquery':
      case 'exists':
      case 'in-subquery':
      case 'quantified':
        return this.nested(node.query, outline, place);
      case 'assign':
        this.assignedVariables.add(node.name.toLowerCase());
        break;
      case 'parameter':
        this.parameterCount = Math.max(this.parameterCount, node.position + 1);
        break;
      case 'ellipsis':
        this.hasEllipsis = true;
        break;
      case 'match':
        outline.hasMatch = true;
    }
  }

  private nested(query: ast.QueryExpression, parent: Outline, place: Place): void {
    const outline = this.query(query, { ...place, depth: place.depth + 1 });
    parent.queries.set(query, outline);
    parent.children.push(outline);
  }

  private tableReference(reference: ast.TableReference, outline: BlockOutline, place: Place): void {
    if (reference.kind !== 'join' && reference.kind !== 'table-list' && ++outline.tableCount > MAX_TABLES) {
      throw new SqlError(1116, `A join can have at most ${MAX_TABLES} tables`, reference.offset);
    }
    switch (reference.kind) {
      case 'table':
        outline.tables.set(reference, this.target(reference, outline, place));
        return;
      case 'derived':
        return this.nested(reference.query, outline, place);
      case 'json-table':
        return this.expression(reference.document, outline, place);
      case 'table-list':
        return reference.tables.forEach((table) => this.tableReference(table, outline, place));
      case 'join': {
        const { left, right, type, on } = reference;
        for (const side of type === 'right' ? [right, left] : [left, right]) this.tableReference(side, outline, place);
        return this.expression(on, outline, place);
      }
    }
  }

  private target(name: ast.NamedTable, parent: BlockOutline, place: Place): TableTarget {
    for (let visible = name.database === undefined ? place.ctes : undefined; visible; visible = visible.next) {
      if (visible.cte.definition.name === name.name) return this.commonTable(visible, name, parent, place);
    }
    const found = findInCatalog(this.catalog, name, place.ctes);
    if ('relation' in found) return { kind: 'base', table: found };
    if (place.views.includes(found)) throw new SqlError(1462, `View '${found.name}' refers to itself`, name.offset);
    const inside: Place = { depth: place.depth + 1, views: [...place.views, found], mentioned: [] };
    const outline = withinView(found, name.offset, () => this.query(found.query, inside));
    place.mentioned.push({ outline, mentioned: inside.mentioned });
    return { kind: 'view', view: found, outline };
  }

  private commonTable(visible: Visible, name: ast.NamedTable, parent: BlockOutline, place: Place): TableTarget {
    const { cte, mayRecurse, ownDepth } = visible;
    if (ownDepth !== undefined) {
      if (ownDepth !== place.depth || [...parent.tables.values()].some((target) => target.kind === 'recursive')) {
        const message = `A recursive block must mention '${name.name}' once, and not inside a subquery`;
        throw new SqlError(3577, message, name.offset);
      }
      cte.recursive = true;
      parent.children.push(undefined);
      return { kind: 'recursive', cte };
    }
    cte.references++;
    const depth = place.depth + 1;
    const ctes = mayRecurse ? { ...visible, ownDepth: depth } : visible.next;
    const outline = this.query(cte.definition.query, { ...place, depth, ctes });
    parent.children.push(outline);
    return { kind: 'cte', cte, outline };
  }
}

const tooLarge = (limit: string): LimitError =>
  new LimitError('size', `With its views and CTEs expanded, the statement has more than ${limit}`);

/** If the outermost block's first table is a view, it is numbered before views that its select list mentions. */
function leadWithFirstTable(outline: BlockOutline, mentioned: Mention[]): void {
  const [first] = outline.tables.values();
  if (first?.kind !== 'view') return;
  const position = mentioned.findIndex((mention) => mention.outline === first.outline);
  mentioned.unshift(...mentioned.splice(position, 1));
}

function findInCatalog(catalog: Catalog, { database, name, offset }: ast.NamedTable, ctes: Visible | undefined) {
  if (database !== undefined && catalog.database !== '' && database !== catalog.database) {
    const message = `There is no table '${database}.${name}': the schema describes database '${catalog.database}'`;
    throw new SqlError(1146, message, offset);
  }
  const found = catalog.tables.get(name) ?? catalog.views.get(name);
  if (found) return found;
  const names = [...catalog.tables.keys(), ...catalog.views.keys()];
  for (let visible = ctes; visible; visible = visible.next) names.push(visible.cte.definition.name);
  throw new SqlError(1146, `There is no table '${name}'${didYouMean(name, names)}`, offset);
}
