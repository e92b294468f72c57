// The syntax of .gitignore. Git matches bytes, not characters, so rules and names are both handled
// as byte strings: each UTF-16 unit holds one byte of UTF-8.
import { encodeBytes } from '../../values/bytes';
import { normalizeNfc } from '../../values/paths';

/** `*`: any run of bytes within a name. */
export const STAR = -1;
/** `**` as a whole segment: any number of folders. */
export const ANY_FOLDERS = 'any folders';

/** A byte, `STAR`, or a class with 1 at each byte that it accepts. */
export type Token = number | Uint8Array;

/** The pattern for one name. */
export interface Glob {
  /** As it was written. Equal texts have equal tokens. */
  readonly text: string;
  readonly tokens: readonly Token[];
}

export interface Rule {
  /** From the folder of the rules to the entry. The last is never `ANY_FOLDERS`. */
  readonly segments: readonly (Glob | typeof ANY_FOLDERS)[];
  readonly isNegated: boolean;
  readonly foldersOnly: boolean;
}

const ANY_BYTE = new Uint8Array(256).fill(1);
const ANY_NAME: Glob = { text: '*', tokens: [STAR] };
const SLASH = 0x2f;
const NOT_ASCII = /[\u0080-\uffff]/;

/** Each is a list of ranges, as their first and last characters. */
const NAMED_CLASSES = new Map([
  ['alnum', '09AZaz'],
  ['alpha', 'AZaz'],
  ['blank', '\t\t  '],
  ['cntrl', '\x00\x1f\x7f\x7f'],
  ['digit', '09'],
  ['graph', '!~'],
  ['lower', 'az'],
  ['print', ' ~'],
  ['punct', '!/:@[`{~'],
  ['space', '\t\n\r\r  '],
  ['upper', 'AZ'],
  ['xdigit', '09AFaf'],
]);

/** Composed and decomposed accents give the same bytes. */
export function toByteString(text: string): string {
  return NOT_ASCII.test(text) ? encodeBytes(normalizeNfc(text)).toString('latin1') : text;
}

/** A named class, a range, or one byte. Either end of a range may be escaped. */
const CLASS_MEMBER = /\[:([^\]]*):\]|(\\.|[^\\])(?:-(\\.|[^\\\]]))?/sy;

/** Reads the class whose `[` is at `start`. Undefined if it is not closed, or is not valid. */
function readClass(pattern: string, start: number): { token: Token; end: number } | undefined {
  const isNegated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const token = new Uint8Array(256).fill(isNegated ? 1 : 0);
  const include = (first: number, last: number): void => {
    token.fill(isNegated ? 0 : 1, first, last + 1);
  };
  let at = start + (isNegated ? 2 : 1);
  // A `]` that comes first is a member.
  do {
    CLASS_MEMBER.lastIndex = at;
    const member = CLASS_MEMBER.exec(pattern);
    if (!member) {
      return undefined;
    }
    const [text, name, from, to = from] = member;
    if (name === undefined) {
      const first = from.charCodeAt(from.length - 1);
      include(first, Math.max(first, to.charCodeAt(to.length - 1)));
    } else {
      const ranges = NAMED_CLASSES.get(name);
      if (!ranges) {
        return undefined;
      }
      for (let i = 0; i < ranges.length; i += 2) {
        include(ranges.charCodeAt(i), ranges.charCodeAt(i + 1));
      }
    }
    at += text.length;
  } while (pattern[at] !== ']');
  return { token, end: at + 1 };
}

function readToken(pattern: string, at: number): { token: Token; end: number } | undefined {
  switch (pattern[at]) {
    case '*':
      return { token: STAR, end: at + 1 };
    case '?':
      return { token: ANY_BYTE, end: at + 1 };
    case '[':
      return readClass(pattern, at);
    case '\\':
      return at + 1 < pattern.length
        ? { token: pattern.charCodeAt(at + 1), end: at + 2 }
        : undefined;
    default:
      return { token: pattern.charCodeAt(at), end: at + 1 };
  }
}

/** One for each part between slashes. Undefined for a broken pattern, which matches nothing. */
function readGlobs(pattern: string): Glob[] | undefined {
  const globs: Glob[] = [];
  let tokens: Token[] = [];
  let start = 0;
  let at = 0;
  while (at < pattern.length) {
    const read = readToken(pattern, at);
    if (!read) {
      return undefined;
    }
    if (read.token === SLASH) {
      globs.push({ text: pattern.slice(start, at), tokens });
      tokens = [];
      start = read.end;
    } else {
      tokens.push(read.token);
    }
    at = read.end;
  }
  globs.push({ text: pattern.slice(start), tokens });
  return globs;
}

/** A space after a backslash stays. */
function trimTrailingSpaces(line: string): string {
  let end = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '\\') {
      at++;
      end = at + 1;
    } else if (line[at] !== ' ') {
      end = at + 1;
    }
  }
  return line.slice(0, end);
}

function parseRule(line: string): Rule | undefined {
  const trimmed = trimTrailingSpaces(line);
  const isNegated = trimmed.startsWith('!');
  const foldersOnly = trimmed.endsWith('/');
  const pattern = trimmed.slice(isNegated ? 1 : 0, foldersOnly ? -1 : undefined);
  const globs = readGlobs(pattern.startsWith('/') ? pattern.slice(1) : pattern);
  if (!globs || pattern === '' || line.startsWith('#')) {
    return undefined;
  }
  const segments = globs.map((glob) => (/^\*{2,}$/.test(glob.text) ? ANY_FOLDERS : glob));
  if (!pattern.includes('/')) {
    segments.unshift(ANY_FOLDERS);
  }
  // `a/**` matches all that is in `a`, but not `a` itself.
  if (segments.at(-1) === ANY_FOLDERS) {
    segments.push(ANY_NAME);
  }
  return { segments, isNegated, foldersOnly };
}

export function parseRules(text: string): Rule[] {
  return toByteString(text)
    .split(/\r?\n|\r$/)
    .flatMap((line) => parseRule(line) ?? []);
}
