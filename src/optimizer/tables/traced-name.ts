import type { JoinTable } from './join-table.js';

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** A table as a trace names it: its name, then its alias if that differs. */
export function tracedName({ relation, profile, source }: JoinTable): string {
  const { alias } = relation;
  if (source.kind === 'derived' && !source.cte) return ` ${quoted(alias)}`;
  const name = source.kind === 'derived' && source.cte ? source.cte.name : profile.table.name;
  return name === alias ? quoted(name) : `${quoted(name)} ${quoted(alias)}`;
}
