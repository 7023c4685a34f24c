import type { Completion, CompletionSource } from '@codemirror/autocomplete';
import { json } from '@codemirror/lang-json';
import { MySQL, sql } from '@codemirror/lang-sql';
import { syntaxTree } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { TableSummary } from '../api/client.js';

export const JSON_LANGUAGE = json();

const completionsOf = ({ name, columns }: TableSummary): Completion[] =>
  columns.map((column) => ({ label: column.name, detail: `${name} · ${column.type}`, type: 'property', boost: 1 }));

/** Completes tables, columns after a table or its alias, and the bare columns of the tables that the text names. */
export function sqlLanguage(tables: readonly TableSummary[]): Extension {
  const schema = Object.fromEntries(
    tables.map((table) => [table.name.replaceAll('.', '\\.'), table.columns.map(({ name }) => name)]),
  );
  const support = sql({ dialect: MySQL, schema, upperCaseKeywords: true });
  const bareColumns: CompletionSource = (context) => {
    const word = context.matchBefore(/[\w.`]*/);
    if (!word || /[.`]/.test(word.text) || (word.text === '' && !context.explicit)) return null;
    if (/String|Comment/.test(syntaxTree(context.state).resolveInner(context.pos, -1).name)) return null;
    const text = context.state.doc.toString();
    const options = tables.filter(({ name }) => text.includes(name)).flatMap(completionsOf);
    return { from: word.from, options, validFor: /^\w*$/ };
  };
  return [support, support.language.data.of({ autocomplete: bareColumns })];
}
