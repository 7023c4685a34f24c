import { SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';
import type { TableName } from '../syntax/ast.js';
import type { AlterTable, CreateFunction, CreateTable, CreateView, Drop, SchemaStatement } from '../syntax/ddl/ast.js';
import { alterDefinition } from './alter.js';
import type { Table } from './catalog.js';
import { resolveCollation, resolveDataType } from './column-types.js';
import type { Database, Databases } from './databases.js';
import { type ForeignKeyDefinition, foreignKeyPrefix, type TableDefinition, withElements } from './definition.js';
import { checkName, sameName } from './names.js';
import { listPartitions } from './partition-clauses.js';
import { buildTable } from './table.js';

/** Carries out schema statements. Tables are replaced, never changed, so earlier catalogs stay as they were. */
export class SchemaEditor {
  constructor(
    private readonly databases: Databases,
    private readonly warnings: Warnings,
  ) {}

  apply(statement: Exclude<SchemaStatement, { kind: 'set-sql-mode' }>): void {
    switch (statement.kind) {
      case 'create-table':
        return this.createTable(statement);
      case 'alter-table':
        return this.alterTable(statement);
      case 'create-view':
        return this.createView(statement);
      case 'create-function':
        return this.createFunction(statement);
      case 'drop':
        return statement.names.forEach((name) => this.drop(name, statement));
      case 'rename':
        return statement.pairs.forEach(({ from, to }) => this.rename(from, to));
      case 'use':
        return this.databases.use(statement.name, statement.offset);
      case 'drop-database':
        return this.databases.drop(statement.name);
      case 'database-options': {
        const database = this.databases.open(statement.name, statement.offset);
        database.collation = resolveCollation(statement.options, database.collation, statement.offset);
        return;
      }
      case 'skipped':
        return this.warnings.add('skipped-statement', `Skipped ${statement.what}`);
    }
  }

  private databaseOf({ database, offset }: TableName): Database {
    return this.databases.open(database, offset);
  }

  private tableNamed(table: TableName): Table {
    const { tables, views } = this.databaseOf(table);
    const { name, offset } = table;
    const found = tables.get(name);
    if (found) return found;
    if (views.has(name)) throw new SqlError(1347, `'${name}' is a view, not a table`, offset);
    throw new SqlError(1146, `Table '${name}' does not exist${didYouMean(name, tables.keys())}`, offset);
  }

  private store(database: Database, definition: TableDefinition): void {
    database.tables.set(definition.name, buildTable(definition, database.name, this.warnings));
  }

  /** Whether to go on and create something under this name. */
  private claim(target: TableName, ifExists: CreateTable['ifExists']): boolean {
    const { name, offset } = target;
    const { tables, views } = this.databaseOf(target);
    checkName(name, 1103, offset);
    if (!tables.has(name) && !views.has(name)) return true;
    if (ifExists === 'fail')
      throw new SqlError(1050, `${views.has(name) ? 'View' : 'Table'} '${name}' already exists`, offset);
    return ifExists === 'replace';
  }

  private createTable({
    table,
    ifExists,
    like,
    fromQuery,
    elements,
    options,
    partitioning,
    offset,
  }: CreateTable): void {
    if (!this.claim(table, ifExists)) return;
    const database = this.databaseOf(table);
    const { name } = table;
    database.views.delete(name);
    database.skippedTables.delete(name);
    if (fromQuery) {
      database.skippedTables.add(name);
      this.warnings.add(
        'skipped-statement',
        `Skipped table '${name}': its columns come from a query; give its SHOW CREATE TABLE instead`,
      );
    } else if (like) {
      this.store(database, { ...this.tableNamed(like).definition, name, foreignKeys: [] });
    } else {
      const collation = resolveCollation(options, database.collation, offset);
      const empty = { name, engine: options.engine, collation, columns: [], indexes: [], foreignKeys: [] };
      this.store(database, {
        ...withElements(empty, elements),
        partitioning: partitioning && listPartitions(partitioning),
      });
    }
  }

  private alterTable({ table, ifExists, changes }: AlterTable): void {
    const database = this.databaseOf(table);
    if (!database.skippedTables.has(table.name)) {
      if (ifExists && !database.tables.has(table.name)) return;
      this.store(database, alterDefinition(this.tableNamed(table).definition, changes));
    }
    for (const change of changes) {
      if (change.kind === 'redefine-column') this.followColumnRename(table, change.name, change.column.name);
      if (change.kind === 'adjust-column') this.followColumnRename(table, change.name, change.to.name ?? change.name);
    }
    const renaming = changes.findLast((change) => change.kind === 'rename');
    if (renaming && (renaming.to.name !== table.name || this.databaseOf(renaming.to) !== database))
      this.rename(table, renaming.to);
  }

  private followColumnRename(table: TableName, from: string, to: string): void {
    if (from === to) return;
    this.updateReferences(table, (key) => ({
      ...key,
      referencedColumns: key.referencedColumns.map((name) => (sameName(name, from) ? to : name)),
    }));
  }

  /** Rewrites the foreign keys that point at a table. */
  private updateReferences(target: TableName, update: (key: ForeignKeyDefinition) => ForeignKeyDefinition): void {
    const database = this.databaseOf(target);
    const pointsAtTarget = (key: ForeignKeyDefinition) => key.referencedTable === target.name;
    for (const { definition } of database.tables.values()) {
      if (!definition.foreignKeys.some(pointsAtTarget)) continue;
      this.store(database, {
        ...definition,
        foreignKeys: definition.foreignKeys.map((key) => (pointsAtTarget(key) ? update(key) : key)),
      });
    }
  }

  private rename(from: TableName, to: TableName): void {
    const source = this.databaseOf(from);
    const target = this.databaseOf(to);
    const { name } = to;
    this.claim(to, 'fail');
    const view = source.views.get(from.name);
    if (view) {
      source.views.delete(from.name);
      target.views.set(name, { ...view, name });
    } else if (source.skippedTables.delete(from.name)) {
      target.skippedTables.add(name);
    } else {
      const { definition } = this.tableNamed(from);
      const oldPrefix = foreignKeyPrefix(from.name);
      const foreignKeys = definition.foreignKeys.map((key) =>
        key.name.startsWith(oldPrefix)
          ? { ...key, name: foreignKeyPrefix(name) + key.name.slice(oldPrefix.length) }
          : key,
      );
      source.tables.delete(from.name);
      this.store(target, { ...definition, name, foreignKeys });
      this.updateReferences(from, (key) => ({ ...key, referencedTable: name }));
    }
  }

  /** A view's query is resolved where it is used, since a dump may define it before its tables. */
  private createView({ view, ifExists, algorithm, columnNames, query }: CreateView): void {
    if (!this.claim(view, ifExists)) return;
    const { tables, views } = this.databaseOf(view);
    const { name, offset } = view;
    if (tables.has(name)) throw new SqlError(1347, `'${name}' is a table, not a view`, offset);
    views.set(name, { name, algorithm, columnNames, query });
  }

  private createFunction({ name, returns, deterministic }: CreateFunction): void {
    const { functions, collation } = this.databaseOf(name);
    functions.set(name.name.toLowerCase(), { returns: resolveDataType(returns, collation), deterministic });
    this.warnings.add(
      'skipped-statement',
      `Skipped the body of function '${name.name}': calls to it can be planned, but not executed`,
    );
  }

  private drop(object: TableName, { target, ifExists }: Drop): void {
    const { tables, views, functions, skippedTables } = this.databaseOf(object);
    const { name, offset } = object;
    if (target === 'function') {
      functions.delete(name.toLowerCase());
      return;
    }
    const objects = target === 'table' ? tables : views;
    if (objects.delete(name) || (target === 'table' && skippedTables.delete(name)) || ifExists) return;
    if (tables.has(name)) throw new SqlError(1347, `'${name}' is a table, not a view`, offset);
    throw new SqlError(1051, `There is no ${target} '${name}' to drop${didYouMean(name, objects.keys())}`, offset);
  }
}
