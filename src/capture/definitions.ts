// The database's tables, views and function signatures, as a script.
import { buildCatalog } from '../catalog/build.js';
import { InputError, SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { Warnings } from '../support/warnings.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import { optionally, type Server } from './server.js';

interface Definition {
  readonly name: string;
  readonly sql: string;
}

type Warn = (message: string) => void;

async function readTables(server: Server, wanted: readonly string[] | undefined, warn: Warn): Promise<Definition[]> {
  const listed = await server.rows(
    `SELECT table_name, table_type = 'VIEW' FROM information_schema.tables
     WHERE table_schema = DATABASE() AND table_type <> 'SEQUENCE' ORDER BY 2, 1`,
  );
  const names = listed.map(([name]) => String(name));
  const missing = wanted?.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw new InputError(
      `${server.account} sees no table '${missing}' in ${server.database}${didYouMean(missing, names)}`,
    );

  const definitions: Definition[] = [];
  for (const [at, name] of names.entries()) {
    if (wanted && !wanted.includes(name)) continue;
    const isView = Number(listed[at][1]) === 1;
    const privilege = `${isView ? 'SELECT, SHOW VIEW' : 'SELECT'} ON ${quoteIdentifier(server.database)}.*`;
    const rows = await optionally(
      server,
      { loss: `${name} is left out, as its definition cannot be read`, privilege },
      warn,
      () => server.rows(`SHOW CREATE ${isView ? 'VIEW' : 'TABLE'} ${quoteIdentifier(name)}`),
    );
    if (rows) definitions.push({ name, sql: String(rows[0][1]) });
  }
  return definitions;
}

/** Planning needs only what a function returns, so its body stays on the server. */
async function readFunctions(server: Server): Promise<Definition[]> {
  const rows = await server.rows(
    `SELECT routine_name, dtd_identifier, is_deterministic FROM information_schema.routines
     WHERE routine_schema = DATABASE() AND routine_type = 'FUNCTION' ORDER BY 1`,
  );
  return rows.map((row) => {
    const [name, type, deterministic] = row.map(String);
    const trait = deterministic === 'YES' ? 'DETERMINISTIC' : 'NOT DETERMINISTIC';
    return { name, sql: `CREATE FUNCTION ${quoteIdentifier(name)}() RETURNS ${type} ${trait} RETURN NULL` };
  });
}

/** One definition that MySQL would refuse, as some of MariaDB's are, must not spoil the rest. */
function isReadable({ name, sql }: Definition, warn: Warn): boolean {
  try {
    buildCatalog(sql, {}, new Warnings());
    return true;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    warn(`${name} is left out, as dryplan cannot read its definition: ${error.message}`);
    return false;
  }
}

export async function readDefinitions(
  server: Server,
  tables: readonly string[] | undefined,
  warn: Warn,
): Promise<string> {
  const database = quoteIdentifier(server.database);
  const found = await readTables(server, tables, warn);
  if (found.length === 0)
    throw new InputError(
      `${server.account} can read no table in ${database}. If it has any: GRANT SELECT ON ${database}.* TO ${server.account}`,
    );
  const definitions = [...found, ...(await readFunctions(server))].filter((definition) => isReadable(definition, warn));
  const statements = [`CREATE DATABASE ${database}`, `USE ${database}`, ...definitions.map(({ sql }) => sql)];
  return statements.map((sql) => `${sql};\n`).join('\n');
}
