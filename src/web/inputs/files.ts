// Tells from a file's name and content which input it is.
import type { Data, Inputs } from '../session/inputs.js';

interface TextFile {
  readonly name: string;
  readonly text: string;
}

type Role = 'schema' | 'statistics' | 'query' | 'sql rows' | 'json rows' | 'csv rows';

const DEFINITION = /^[ \t]*(?:create|alter)\s+(?:table|(?:unique\s+)?index)\b/im;
const ROWS = /^[ \t]*(?:insert|replace)\b[^;]*?\bvalues?\s*\(/im;
const ROW_STATEMENTS = /^[ \t]*(?:insert|replace)\s+(?:ignore\s+)?into\b[\s\S]*?;[ \t]*(?:\r?\n|(?![\s\S]))/gim;
/** In rows a table is a list. In statistics it is an object. */
const JSON_ROWS = /"tables"\s*:\s*\{\s*"(?:[^"\\]|\\.)*"\s*:\s*\[/;

export async function readFile(file: File): Promise<TextFile> {
  const name = file.name.replace(/\.gz$/i, '');
  const content = name === file.name ? file : new Response(file.stream().pipeThrough(new DecompressionStream('gzip')));
  return { name, text: await content.text() };
}

function rolesOf({ name, text }: TextFile): Role[] {
  if (/\.[ct]sv$/i.test(name)) return ['csv rows'];
  if (/\.json$/i.test(name)) return [JSON_ROWS.test(text) ? 'json rows' : 'statistics'];
  if (DEFINITION.test(text)) return ROWS.test(text) ? ['schema', 'sql rows'] : ['schema'];
  return [ROWS.test(text) ? 'sql rows' : 'query'];
}

/** The inputs that the files give. Several scripts of one role are joined in order of their names, as migrations are. */
export function inputsFrom(files: readonly TextFile[]): Partial<Inputs> {
  const sorted = files.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const roles = sorted.map(rolesOf);
  const having = (role: Role) => sorted.filter((_, at) => roles[at].includes(role));
  const [scripts, [statistics], [query]] = [having('schema'), having('statistics'), having('query')];
  const data = dataFrom(having('csv rows'), having('json rows'), having('sql rows'));
  return {
    ...(scripts.length > 0 && { schema: scripts.map(({ text }) => text.replace(ROW_STATEMENTS, '')).join('\n') }),
    ...(statistics && { statistics: statistics.text }),
    ...(query && { sql: query.text }),
    ...(data && { data }),
  };
}

function dataFrom(csv: readonly TextFile[], json: readonly TextFile[], sql: readonly TextFile[]): Data | undefined {
  const names = [...csv, ...json, ...sql].map(({ name }) => name);
  if (names.length === 0) return undefined;
  if (![csv.length, Math.min(json.length, 1), sql.length].includes(names.length))
    throw new Error('A dataset is CSV files, SQL files or one JSON file, and these are a mixture.');
  if (csv.length === 0) {
    const type = json.length > 0 ? 'application/json' : 'application/sql';
    return {
      kind: 'files',
      names,
      body: new Blob(
        [...json, ...sql].map(({ text }) => `${text}\n`),
        { type },
      ),
    };
  }
  const body = new FormData();
  for (const { name, text } of csv)
    body.append(name.replace(/\.\w+$/, ''), new Blob([text], { type: 'text/csv' }), name);
  return { kind: 'files', names, body };
}
