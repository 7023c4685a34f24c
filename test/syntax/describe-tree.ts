/** Fields that say nothing about how the text was understood. */
const OMITTED = new Set(['kind', 'offset']);
/** Fields whose place in the node says what they are. */
const UNLABELLED = new Set([
  'operator',
  'left',
  'right',
  'operand',
  'operands',
  'name',
  'args',
  'body',
  'items',
  'query',
  'expr',
]);

type Fields = Record<string, unknown>;

const isAbsent = (value: unknown): boolean =>
  value === undefined || value === false || (Array.isArray(value) && value.length === 0);

const SHORT_FORMS: Record<string, (node: Fields) => string | undefined> = {
  column: ({ database, table, name }) => [database, table, name].filter((part) => part !== undefined).join('.'),
  number: ({ form, text }) => (form === 'integer' ? String(text) : `${String(form)}:${String(text)}`),
  string: ({ charset, value }) => (charset ? undefined : JSON.stringify(value)),
  item: ({ expr, alias }) => describeTree(expr) + (alias === undefined ? '' : ` AS ${String(alias)}`),
  table: (node) => (fieldsOf(node).length === 1 ? String(node.name) : undefined),
  query: (node) => (fieldsOf(node).length === 1 ? `{${describeTree(node.body)}}` : undefined),
};

const fieldsOf = (node: Fields) =>
  Object.entries(node).filter(([field, value]) => !OMITTED.has(field) && !isAbsent(value));

/** A syntax tree on one line, as `(kind fields…)`. A query expression without clauses is `{body}`. */
export function describeTree(tree: unknown): string {
  if (Array.isArray(tree)) return `[${tree.map(describeTree).join(', ')}]`;
  if (typeof tree !== 'object' || tree === null)
    return typeof tree === 'string' && !/^[!-~]+$/.test(tree) ? JSON.stringify(tree) : String(tree);
  const node = tree as Fields;
  const kind = typeof node.kind === 'string' ? node.kind : '';
  const fields = fieldsOf(node).map(([field, value]) => {
    if (value === true) return field;
    return UNLABELLED.has(field) ? describeTree(value) : `${field}=${describeTree(value)}`;
  });
  return SHORT_FORMS[kind]?.(node) ?? `(${[node.operator ? '' : kind, ...fields].join(' ').trim()})`;
}
