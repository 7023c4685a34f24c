import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js';
import { SqlError, unsupported } from '../../support/errors.js';
import { comparisonCollation } from '../../values/coercibility.js';
import { characterCount, sliceCharacters } from '../../values/encoding.js';
import { BIGINT, BOOLEAN, displayLength } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { FunctionFamily } from './definition.js';
import {
  count,
  isTooLong,
  NULLABLE,
  optional,
  ownText,
  refined,
  scalar,
  textFrom,
  typesOf,
  type Parameter,
} from './signature.js';

/** Compiles the pattern under a match type such as 'im'. */
type Pattern = (matchType: string) => RE2JS;

/** What ICU has and a linear-time engine cannot have: look-around, atomic groups, back-references, possessives. */
const BACKTRACKING = /\(\?<?[=!>]|\\[1-9k]|[*+?}]\+/;
const ERRNOS_BY_CAUSE = [
  ['closing ]', 3696],
  ['closing )', 3691],
  ['unexpected )', 3691],
  ['class range', 3697],
] as const;

function flagsOf(matchType: string): number {
  let flags = 0;
  for (const letter of matchType) {
    if (letter === 'c') flags &= ~RE2JS.CASE_INSENSITIVE;
    else if (letter === 'i') flags |= RE2JS.CASE_INSENSITIVE;
    else if (letter === 'm') flags |= RE2JS.MULTILINE;
    else if (letter === 'n') flags |= RE2JS.DOTALL;
    else if (letter !== 'u') throw new SqlError(1210, `'${letter}' is not a match type; use c, i, m, n or u`);
  }
  return flags;
}

function compilePattern(source: string, matchType: string): RE2JS {
  if (source === '') throw new SqlError(3685, 'A regular expression cannot be empty');
  try {
    return RE2JS.compile(source, flagsOf(matchType));
  } catch (error) {
    if (!(error instanceof RE2JSSyntaxException)) throw error;
    if (BACKTRACKING.test(source))
      throw unsupported('look-around, back-references or possessive quantifiers in a regular expression');
    const errno = ERRNOS_BY_CAUSE.find(([cause]) => error.message.includes(cause))?.[1] ?? 3688;
    throw new SqlError(errno, `The regular expression is invalid: ${error.getDescription()}`);
  }
}

/** Whether case matters follows from the collation, unless the match type says otherwise. */
const pattern: Parameter<Pattern> = (operand, compiler, call) => {
  const usual = comparisonCollation(typesOf(call.args.slice(0, 2)), call.name).caseSensitive ? 'c' : 'i';
  let last: { source: string; matchType: string; compiled: RE2JS } | undefined;
  return refined(ownText, (source): Pattern => (matchType) => {
    if (last?.source !== source || last.matchType !== matchType) {
      last = { source, matchType, compiled: compilePattern(source, usual + matchType) };
    }
    return last.compiled;
  })(operand, compiler, call);
};

/** Each match from a character position on. The one matcher is yielded again and again. */
function* matchesOf(compiled: RE2JS, subject: string, position: number): Generator<Matcher> {
  if (position < 1 || position > characterCount(subject) + 1) {
    throw new SqlError(3686, 'The position to search from is outside the string');
  }
  const matcher = compiled.matcher(subject);
  for (let found = matcher.find(sliceCharacters(subject, 0, position - 1).length); found; found = matcher.find())
    yield matcher;
}

function nthMatch(compiled: RE2JS, subject: string, position: number, occurrence: number): Matcher | undefined {
  let seen = 0;
  for (const match of matchesOf(compiled, subject, position)) if (++seen >= occurrence) return match;
  return undefined;
}

const expand = (replacement: string, match: Matcher): string =>
  replacement.replace(/\\(.)|\$(\d)/gs, (_, escaped: string | undefined, group: string) => {
    if (escaped !== undefined) return escaped;
    if (Number(group) > match.groupCount()) throw new SqlError(3686, `The regular expression has no group ${group}`);
    return match.group(Number(group)) ?? '';
  });

function replace(
  subject: string,
  compile: Pattern,
  replacement: string,
  position: number,
  occurrence: number,
  matchType: string,
): Value {
  let result = '';
  let copied = 0;
  let seen = 0;
  for (const match of matchesOf(compile(matchType), subject, position)) {
    if (++seen < occurrence) continue;
    result += subject.slice(copied, match.start()) + expand(replacement, match);
    copied = match.end();
    if (isTooLong(result.length)) return null;
    if (occurrence > 0) break;
  }
  return result + subject.slice(copied);
}

const first = optional(count, 1);
const matchType = optional(ownText, '');

export const REGEXP_FUNCTIONS: FunctionFamily = {
  regexp_instr: scalar(
    [ownText, pattern, first, first, optional(count, 0), matchType],
    BIGINT,
    (subject, compile, position, occurrence, wantsEnd, type) => {
      const match = nthMatch(compile(type), subject, position, occurrence);
      return match ? characterCount(subject.slice(0, wantsEnd ? match.end() : match.start())) + 1 : 0;
    },
    NULLABLE,
  ),
  regexp_like: scalar(
    [ownText, pattern, matchType],
    BOOLEAN,
    (subject, compile, type) => Number(compile(type).matcher(subject).find()),
    {
      predicate: true,
    },
  ),
  regexp_replace: scalar(
    [ownText, pattern, ownText, first, optional(count, 0), matchType],
    (args) => textFrom(args.slice(0, 2), 2 ** 24, 'regexp_replace'),
    replace,
    NULLABLE,
  ),
  regexp_substr: scalar(
    [ownText, pattern, first, first, matchType],
    (args) => textFrom(args.slice(0, 2), displayLength(args[0].type), 'regexp_substr'),
    (subject, compile, position, occurrence, type) =>
      nthMatch(compile(type), subject, position, occurrence)?.group() ?? null,
    NULLABLE,
  ),
};
