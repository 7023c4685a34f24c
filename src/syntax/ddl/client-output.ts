/** The header line of SHOW CREATE TABLE or VIEW in the client's boxed, vertical (`\G`) and batch layouts. */
const HEADER = /^(?:\| (?:Table|View) +\| Create | *Create (?:Table|View): CREATE |(?:Table|View)\tCreate )/m;

const DECORATIONS = new RegExp(
  [
    /^(?:mysql|MariaDB \[\S*\])> .*/,
    /^\d+ rows? in set.*/,
    /^\+[-+]+\r?$/,
    /^\*+ \d+\. row \*+/,
    /^(?:\| )?(?:Table|View)(?: +\| |\t)Create .*/,
    /^ *(?:Table|View|character_set_client|collation_connection): .*/,
    /^ *Create (?:Table|View):/,
    /^(?:\| [^|\n]+\| |[^\t\n]+\t)(?=CREATE )/,
    /(?:\| \w+ +\| \w+ +)?\|\r?$/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);

/** Blanks out what the `mysql` client prints around SHOW CREATE TABLE, keeping every statement in its place. */
export function withoutClientDecoration(script: string): string {
  if (!HEADER.test(script)) return script;
  // The batch layout also escapes the line breaks within a statement.
  const text = /^(?:Table|View)\t/m.test(script) ? script.replaceAll('\\n', '  ') : script;
  return text.replace(DECORATIONS, (decoration) => ' '.repeat(decoration.length));
}
