import { InputError } from '../support/errors.js';
import type { RangeRows } from './pins.js';
import { isObject } from './shapes.js';

/** Deeper than any trace of 61 tables, and well within the stack. */
const DEEPEST_TRACE = 1000;
const QUOTED_NAME = /`((?:[^`]|``)+)`|([^\s`.]+)/g;
const TRACE_START = /\{(?:\s|\\[nr])*\\?"+steps\\?"+\s*:/;

/** The range estimates in an optimizer trace, parsed or as pasted from a client, as pins that replay it. */
export function rangeRowsFromTrace(trace: unknown): RangeRows[] {
  const pins = new Map<string, RangeRows>();
  const documents = documentsIn(trace);
  if (documents.length === 0) {
    throw new InputError('This is no optimizer trace: paste the TRACE column of information_schema.OPTIMIZER_TRACE');
  }
  for (const document of documents) {
    collect(document, undefined, 0, (pin) => {
      const key = JSON.stringify([pin.table, pin.index, pin.ranges]);
      if (!pins.has(key)) pins.set(key, pin);
    });
  }
  return [...pins.values()];
}

/** Accepts the trace itself, its text, and result rows that hold either. */
function documentsIn(input: unknown, depth = 0): unknown[] {
  if (typeof input === 'string') return parsePasted(input);
  if (isObject(input) && Array.isArray(input.steps)) return [input];
  if (typeof input !== 'object' || input === null || depth > 2) return [];
  return Object.values(input).flatMap((item) => documentsIn(item, depth + 1));
}

function parsePasted(pasted: string): unknown[] {
  const start = TRACE_START.exec(pasted);
  if (!start) return [];
  let text = pasted.slice(start.index);
  // A CSV export doubles the quotes; the batch client and JSON exports escape with backslashes.
  if (start[0].includes('""')) text = text.replaceAll('""', '"');
  else if (start[0].includes('\\')) text = text.replace(/\\(.)/g, (_, letter: string) => ESCAPES.get(letter) ?? letter);
  try {
    return [JSON.parse(firstDocument(text))];
  } catch (error) {
    throw new InputError(`The optimizer trace is not valid JSON: ${(error as SyntaxError).message}`);
  }
}

const ESCAPES = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
]);

/** The leading JSON document without its end markers. One that MySQL cut short ends after its last whole part. */
function firstDocument(text: string): string {
  const token = /"(?:[^"\\]|\\.)*("|$)|\/\*.*?(?:\*\/|$)|[{}[\]]|[^"/{}[\]]+|\//gsy;
  const closers: string[] = [];
  let json = '';
  let whole = { length: 0, depth: 0 };
  for (const [piece] of text.matchAll(token)) {
    if (piece.startsWith('/*')) continue;
    json += piece.startsWith('"') ? repairString(piece) : piece;
    if (piece === '{' || piece === '[') closers.push(piece === '{' ? '}' : ']');
    if (piece !== '}' && piece !== ']') continue;
    closers.pop();
    whole = { length: json.length, depth: closers.length };
    if (closers.length === 0) break;
  }
  return json.slice(0, whole.length) + closers.slice(0, whole.depth).reverse().join('');
}

/** MySQL leaves some control characters and backslashes as they are. */
const repairString = (literal: string): string =>
  literal.replace(/\\.|[^ -\uffff]/gs, (piece) => {
    if (piece.length === 1) return JSON.stringify(piece).slice(1, -1);
    return '"\\/bfnrtu'.includes(piece[1]) ? piece : JSON.stringify(piece).slice(1, -1);
  });

/** A trace writes `table`, `table` `alias` or `database`.`table` `alias`. */
function tableName(written: string): string | undefined {
  const names = [...written.matchAll(QUOTED_NAME)];
  const isQualified = names.length > 1 && written[names[0].index + names[0][0].length] === '.';
  const name = names.at(isQualified ? 1 : 0);
  return name && (name[1]?.replaceAll('``', '`') ?? name[2]);
}

function collect(node: unknown, enclosing: string | undefined, depth: number, add: (pin: RangeRows) => void): void {
  if (typeof node !== 'object' || node === null || depth > DEEPEST_TRACE) return;
  const table = isObject(node) && typeof node.table === 'string' ? tableName(node.table) : enclosing;
  const alternatives = isObject(node) ? node.range_scan_alternatives : undefined;
  for (const alternative of Array.isArray(alternatives) ? (alternatives as unknown[]) : []) {
    if (!isObject(alternative) || table === undefined) continue;
    const { index, ranges, rows } = alternative;
    if (typeof index !== 'string' || typeof rows !== 'number' || !Array.isArray(ranges)) continue;
    if (ranges.every((range) => typeof range === 'string')) add({ table, index, ranges, rows });
  }
  for (const child of Object.values(node)) collect(child, table, depth + 1, add);
}
