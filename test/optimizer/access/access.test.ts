// Each access method on the shop schema: the alternatives that range analysis weighed, then the EXPLAIN row.
import { readFileSync } from 'node:fs';
import { openSchema } from '../../../src/core/open.js';
import { planQuery } from '../../../src/core/plan-query.js';
import type { TraceFields, TraceValue } from '../../../src/trace/trace.js';
import { runGoldenFolder, type GoldenCase } from '../../support/golden.js';

const read = (name: string): string => readFileSync(new URL(`../../corpus/shop/${name}`, import.meta.url), 'utf8');
const shop = openSchema({ schema: read('schema.sql'), statistics: read('statistics.json') });

const isFields = (value: TraceValue | undefined): value is TraceFields => typeof value === 'object' && value !== null;

/** Every value under `key`, at any depth. */
function sectionsOf(value: TraceValue | undefined, key: string): TraceValue[] {
  if (!isFields(value)) return [];
  return Object.entries(value).flatMap(([name, child]) => (name === key ? (child ?? []) : sectionsOf(child, key)));
}

/** An object's scalars and lists of scalars on one line, and its other members indented below. */
function outline(value: TraceValue | undefined, indent = ''): string[] {
  if (!isFields(value)) return [`${indent}${value}`];
  if (Array.isArray(value)) return value.flatMap((item) => outline(item, indent));
  const isFlat = (child: TraceValue | undefined) => !isFields(child) || (Array.isArray(child) && !child.some(isFields));
  const entries = Object.entries(value);
  const flat = entries
    .filter(([, child]) => isFlat(child))
    .map(([key, child]) => `${key}=${isFields(child) ? `[${child}]` : child}`);
  const nested = entries.filter(([, child]) => !isFlat(child));
  return [
    ...(flat.length > 0 ? [indent + flat.join(' ')] : []),
    ...nested.flatMap(([key, child]) => [`${indent}${key}:`, ...outline(child, `${indent}  `)]),
  ];
}

/** `trace` names the section to show, `ddl` is a what-if, and any other argument is a setting. */
function explain({ args, input }: GoldenCase): string {
  const { trace: section, ddl, ...settings } = Object.fromEntries(args);
  const answer = planQuery(shop, { sql: input, settings, whatIf: ddl, trace: true });
  const rows = (answer.explain.traditional ?? []).map(({ type, key, key_len, rows: count, Extra }) =>
    [type, key, key_len, count, Extra].map(String).join(' | '),
  );
  const warnings = answer.warnings
    .filter(({ errno }) => errno)
    .map(({ errno, message }) => `warning ${errno}: ${message}`);
  return [...outline(sectionsOf(answer.trace?.steps, section)), ...rows, ...warnings].join('\n');
}

runGoldenFolder(new URL('golden/', import.meta.url), () => explain);
