import { SqlError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import { DEFAULT_COLLATION } from '../values/collations.js';
import type { Collation } from '../values/types.js';
import type { Catalog, StoredFunction, Table, View } from './catalog.js';

/** For a script that never names its database. */
const DEFAULT_DATABASE = 'db';

/** A catalog while a script changes it. */
export interface Database {
  name: string;
  collation: Collation;
  readonly tables: Map<string, Table>;
  readonly views: Map<string, View>;
  readonly functions: Map<string, StoredFunction>;
  /** Tables made by CREATE TABLE … SELECT, whose columns are unknown. Statements about them are skipped. */
  readonly skippedTables: Set<string>;
}

const newDatabase = (name: string, base?: Catalog): Database => ({
  name,
  collation: base?.collation ?? DEFAULT_COLLATION,
  tables: new Map(base?.tables),
  views: new Map(base?.views),
  functions: new Map(base?.functions),
  skippedTables: new Set(),
});

/** The databases that a script speaks of. One of them becomes the catalog. */
export class Databases {
  private current: Database;
  private readonly byName = new Map<string, Database>();

  /** Starts from an existing catalog, which is then the only database, or from an empty one of this name. */
  constructor(private readonly start?: Catalog | string) {
    this.current =
      typeof start === 'object' ? newDatabase(start.database, start) : newDatabase(start ?? DEFAULT_DATABASE);
    if (start !== undefined) this.byName.set(this.current.name, this.current);
  }

  /** The named database, or the current one. A script's first mention of a name gives it to the unnamed database. */
  open(name: string | undefined, offset: number): Database {
    if (name === undefined) return this.current;
    let database = this.byName.get(name);
    if (database) return database;
    if (typeof this.start === 'object')
      throw new SqlError(1049, `Unknown database '${name}'; the catalog is '${this.start.database}'`, offset);
    database = this.byName.size === 0 ? this.current : newDatabase(name);
    database.name = name;
    this.byName.set(name, database);
    return database;
  }

  use(name: string, offset: number): void {
    this.current = this.open(name, offset);
  }

  drop(name: string): void {
    const database = this.byName.get(name);
    for (const objects of database ? [database.tables, database.views, database.functions] : []) objects.clear();
  }

  /** The database asked for, else the one last used, else the first that holds anything. */
  choose(warnings: Warnings): Database {
    const wanted = typeof this.start === 'object' ? this.start.database : this.start;
    const all = new Set([this.open(wanted, 0), this.current, ...this.byName.values()]);
    const [chosen = this.current, ...others] = [...all].filter(({ tables, views }) => tables.size + views.size > 0);
    for (const { name } of others) {
      warnings.add(
        'skipped-database',
        `Database '${name}' is left out: a catalog holds one database, here '${chosen.name}'`,
      );
    }
    return { ...chosen, name: wanted ?? chosen.name };
  }
}
