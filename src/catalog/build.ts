import { expandSqlMode } from '../settings/sql-mode.js';
import type { Budget } from '../support/budget.js';
import { locatingErrors, SqlError } from '../support/errors.js';
import { finish, type Steps } from '../support/steps.js';
import type { Warnings } from '../support/warnings.js';
import { withoutClientDecoration } from '../syntax/ddl/client-output.js';
import { parseSchemaStatements } from '../syntax/ddl/parser.js';
import { DEFAULT_MAX_NESTING } from '../syntax/lexer.js';
import { type ScriptStatement, splitScript } from '../syntax/script.js';
import type { Catalog } from './catalog.js';
import { Databases } from './databases.js';
import { SchemaEditor } from './editor.js';
import { buildTable } from './table.js';

export interface ScriptLimits {
  readonly maxNesting?: number;
  readonly budget?: Budget;
}

export interface CatalogOptions extends ScriptLimits {
  /** Names the catalog, and picks among the databases of a dump that has several. */
  readonly database?: string;
}

/** Reads a dump, SHOW CREATE TABLE output or a run of migrations. Errors carry their line and column in `script`. */
export function buildCatalog(script: string, options: CatalogOptions, warnings: Warnings): Catalog {
  return finish(buildCatalogInSteps(script, options, warnings));
}

export function* buildCatalogInSteps(script: string, options: CatalogOptions, warnings: Warnings): Steps<Catalog> {
  const databases = new Databases(options.database);
  yield* runScript(withoutClientDecoration(script), new SchemaEditor(databases, warnings), options);
  const { name, collation, tables, views, functions } = databases.choose(warnings);
  for (const { definition, relation } of tables.values()) {
    if (relation.database !== name) tables.set(definition.name, buildTable(definition, name, warnings));
    yield;
    if (definition.engine !== undefined && definition.engine.toLowerCase() !== 'innodb') {
      warnings.add(
        'other-engine',
        `Table '${definition.name}' uses ${definition.engine}, and is planned as if it used InnoDB`,
      );
    }
  }
  return { database: name, collation, tables, views, functions };
}

/** The catalog as it would be after `script`. Tables that the script does not touch are the very same objects. */
export function applyDdl(catalog: Catalog, script: string, warnings: Warnings, limits: ScriptLimits = {}): Catalog {
  const databases = new Databases(catalog);
  const ignored = finish(runScript(script, new SchemaEditor(databases, warnings), limits));
  if (ignored > 0)
    warnings.add('skipped-statement', `Skipped statements that change no table, index or view: ${ignored}`);
  const { name, collation, tables, views, functions } = databases.choose(warnings);
  return { database: name, collation, tables, views, functions };
}

/** Gives the number of statements that had nothing to do with the schema. */
function* runScript(
  script: string,
  editor: SchemaEditor,
  { maxNesting = DEFAULT_MAX_NESTING, budget }: ScriptLimits,
): Steps<number> {
  // Dumps set sql_mode to a list of modes, and later back to the value that they saved.
  const sqlModes = [expandSqlMode('')];
  let ignored = 0;
  const run = (piece: ScriptStatement) => {
    const statements = parseSchemaStatements(script, piece, { sqlMode: sqlModes[sqlModes.length - 1], maxNesting });
    if (statements.length === 0) ignored++;
    for (const statement of statements) {
      budget?.checkTime();
      if (statement.kind !== 'set-sql-mode') editor.apply(statement);
      else if (statement.modes !== undefined) sqlModes.push(expandSqlMode(statement.modes));
      else if (sqlModes.length > 1) sqlModes.pop();
    }
  };
  const pieces = splitScript(script);
  const runNext = (): boolean => {
    const next = pieces.next();
    if (!next.done) blaming(next.value, run);
    return !next.done;
  };
  while (locatingErrors(script, runNext)) yield;
  return ignored;
}

/** An ALTER can fail over a part that an earlier statement defined; the error then points at the ALTER. */
function blaming(piece: ScriptStatement, run: (piece: ScriptStatement) => void): void {
  try {
    run(piece);
  } catch (error) {
    if (error instanceof SqlError) {
      const { offset = -1 } = error;
      if (offset < piece.offset || offset > piece.offset + piece.text.length) error.offset = piece.offset;
    }
    throw error;
  }
}
