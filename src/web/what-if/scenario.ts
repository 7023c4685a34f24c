import type { Scenario } from '../../core/prepare.js';
import { quoted } from '../ui/format.js';

export interface WhatIf {
  readonly statements: readonly string[];
  readonly scale: NonNullable<Scenario['scale']>;
  readonly cached?: Scenario['cached'];
}

export const NO_CHANGE: WhatIf = { statements: [], scale: 1 };

const SEPARATOR = ';\n';
const LONGEST_NAME = 64;

const isResized = ({ scale }: WhatIf): boolean =>
  (typeof scale === 'number' ? [scale] : Object.values(scale)).some((factor) => factor !== 1);

export const changesAnything = (whatIf: WhatIf): boolean =>
  whatIf.statements.length > 0 || whatIf.cached !== undefined || isResized(whatIf);

export function toScenario(whatIf: WhatIf): Scenario {
  const { statements, scale, cached } = whatIf;
  return { whatIf: statements.join(SEPARATOR) || undefined, scale: isResized(whatIf) ? scale : undefined, cached };
}

export function fromScenario({ whatIf = '', scale = 1, cached }: Scenario): WhatIf {
  return whatIf.split(SEPARATOR).reduce(withStatement, { statements: [], scale, cached });
}

const bare = (statement: string): string => statement.trim().replace(/;$/, '');

export const hasStatement = ({ statements }: WhatIf, statement: string): boolean =>
  statements.includes(bare(statement));

export function withStatement(whatIf: WhatIf, statement: string): WhatIf {
  if (bare(statement) === '' || hasStatement(whatIf, statement)) return whatIf;
  return { ...whatIf, statements: [...whatIf.statements, bare(statement)] };
}

export function withoutStatement(whatIf: WhatIf, statement: string): WhatIf {
  return { ...whatIf, statements: whatIf.statements.filter((other) => other !== statement) };
}

/** With no `table`, the factor of all tables. */
export function factorOf({ scale }: WhatIf, table?: string): number {
  if (typeof scale === 'number') return scale;
  return table !== undefined && Object.hasOwn(scale, table) ? scale[table] : 1;
}

export function withFactor(whatIf: WhatIf, factor: number, table?: string): WhatIf {
  const others = typeof whatIf.scale === 'number' ? {} : whatIf.scale;
  return { ...whatIf, scale: table === undefined ? factor : { ...others, [table]: factor } };
}

export const visibilityStatement = (table: string, index: string, visible: boolean): string =>
  `ALTER TABLE ${quoted(table)} ALTER INDEX ${quoted(index)} ${visible ? 'VISIBLE' : 'INVISIBLE'}`;

/** `parts` is SQL, so that it may hold DESC, a prefix length or an expression. */
export function createIndexStatement(table: string, parts: string): string {
  const name = ['try', ...(parts.match(/[\p{L}\p{N}_]+/gu) ?? [])].join('_').slice(0, LONGEST_NAME);
  return `CREATE INDEX ${quoted(name)} ON ${quoted(table)} (${parts.trim()})`;
}
