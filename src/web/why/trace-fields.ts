// A trace is loose JSON that may be cut off anywhere, so every read tolerates a missing or differently typed field.
import type { TraceFields, TraceValue } from '../../trace/trace.js';

type Field = TraceValue | undefined;

const isList = (value: Field): value is readonly TraceValue[] => Array.isArray(value);

export const fieldsOf = (value: Field): TraceFields | undefined =>
  typeof value === 'object' && value !== null && !isList(value) ? value : undefined;

export const itemsOf = (value: Field): TraceFields[] =>
  isList(value) ? value.map(fieldsOf).filter((item) => item !== undefined) : [];

export const textOf = (value: Field): string | undefined => (typeof value === 'string' ? value : undefined);

export const textsOf = (value: Field): string[] => (isList(value) ? value.flatMap((item) => textOf(item) ?? []) : []);

export const numberOf = (value: Field): number | undefined => (typeof value === 'number' ? value : undefined);

/** Every object under `key`, at any depth. The join search, which is most of a trace, is not entered. */
export function* findAll(value: Field, key: string): Generator<TraceFields> {
  if (typeof value !== 'object' || value === null) return;
  for (const [name, child] of Object.entries(value)) {
    const found = name === key && fieldsOf(child);
    if (found) yield found;
    if (name !== 'considered_execution_plans') yield* findAll(child, key);
  }
}

const NAME = '`((?:[^`]|``)*)`';
const TABLE = new RegExp(`^\\s*${NAME}(?: PARTITION \\([^)]*\\))?(?: ${NAME})?`);

/** A trace writes a table's name, any partitions, its alias if that differs, and any index hints. */
export function tableNames(traced: string): { readonly table: string; readonly alias: string } {
  const [, name = traced, alias = name] = TABLE.exec(traced) ?? [];
  return { table: name.replaceAll('``', '`'), alias: alias.replaceAll('``', '`') };
}
