// Outside Unicode mode JavaScript takes most of another dialect's syntax for plain letters: `\A` is
// an A, and `[[:digit:]]` is one of "[:digt" followed by "]". Such syntax is translated or refused
// before it is compiled.
//
// An expression is cut into pieces (an escape, a class, or a single character), and each piece is
// translated by itself. Doubts are judged on an outline of the same pieces, in which the content of
// classes and quoted text cannot be mistaken for syntax.
import { GlsError } from '../../values/errors';
import { type Doubt, doubtsByRules } from '../doubts/doubt';
import { REGEX_RULES } from '../doubts/regex-rules';
import { escapeRegex, POSIX_CLASSES } from './wildcard';

export interface Translation {
  readonly source: string;
  /** Set where the expression itself says whether letter case matters. */
  readonly ignoreCase?: boolean;
  readonly doubts: readonly Doubt[];
}

const ESCAPE_BODIES = [
  /[pPux]\{[^{}]*\}/, // \p{L}
  /u[\da-fA-F]{4}/,
  /x[\da-fA-F]{2}/,
  /c[A-Za-z]/, // a control character
  /k<[^<>]+>/, // a named group's text
  /[\s\S]/,
];
const ESCAPE = String.raw`\\(?:${ESCAPE_BODIES.map(({ source }) => source).join('|')})`;
/** `[:digit:]`, `[=e=]` or `[.-.]`. */
const POSIX_MEMBER = String.raw`\[(?::\^?\w+:|=[^\]]=|\.[^\]]\.)\]`;
/** The bound keeps a long run of `[` from taking quadratic time. */
const CLASS = String.raw`\[(?:${POSIX_MEMBER}|\\[^]|(?!${POSIX_MEMBER})[^\]\\]){0,500}\]`;
const PERL_QUOTED = String.raw`\\Q[^]*?(?:\\E|$)`;
const PYTHON_GROUP = String.raw`\(\?P<|\(\?P=\w+\)`;
const COUNT_WITHOUT_MINIMUM = String.raw`\{,\d+\}`;
const PIECE = new RegExp(
  [PERL_QUOTED, ESCAPE, CLASS, PYTHON_GROUP, COUNT_WITHOUT_MINIMUM, '[^]'].join('|'),
  'g',
);
const CLASS_PIECE = new RegExp(`${POSIX_MEMBER}|${ESCAPE}`, 'g');

/** The letters that JavaScript gives a meaning after a backslash. */
const ESCAPE_LETTERS = 'bBdDsSwWfnrtv';

const SPELLINGS = new Map([
  ['\\A', '^'],
  ['\\z', '$'],
  ['\\Z', '$'],
  ['\\<', '\\b(?=\\w)'],
  ['\\>', '\\b(?<=\\w)'],
  ['(?P<', '(?<'],
]);

const ESCAPE_ADVICE = new Map([
  ['\\h', 'Write [ \\t] for a space or a tab, or [0-9a-f] for a hexadecimal digit.'],
  ['\\p', 'Write a property in braces, as in \\p{L}.'],
  ['\\P', 'Write a property in braces, as in \\P{L}.'],
]);

function translateEscape(piece: string): string {
  if (piece.startsWith('\\x{')) {
    return `\\u${piece.slice(2)}`;
  }
  if (/^\\[a-z]$/i.test(piece) && !ESCAPE_LETTERS.includes(piece[1])) {
    const advice =
      ESCAPE_ADVICE.get(piece) ?? `Write ${piece[1]} for the letter, or \\\\ for a backslash.`;
    throw new GlsError(
      'query',
      `${piece} has no meaning in a JavaScript regular expression`,
      advice,
    );
  }
  // Unicode mode, which \p{…} needs, forbids needless escapes such as `\-`.
  if (/^\\[ !"#%&',:;<=>@_`~-]$/.test(piece)) {
    return `\\x${piece.charCodeAt(1).toString(16)}`;
  }
  return piece;
}

function translateMember(piece: string): string {
  if (piece[0] === '\\') {
    return translateEscape(piece);
  }
  const name = piece.slice(2, -2);
  if (Object.hasOwn(POSIX_CLASSES, name)) {
    return POSIX_CLASSES[name];
  }
  throw new GlsError(
    'query',
    `there is no class ${piece}`,
    `Choose from ${Object.keys(POSIX_CLASSES).join(', ')}.`,
  );
}

function isClass(piece: string): boolean {
  return piece[0] === '[' && piece.length > 1;
}

function translateClass(piece: string): string {
  if (/^\[:\w+:\]$/.test(piece)) {
    throw new GlsError('query', `${piece} works only inside brackets`, `Write [${piece}].`);
  }
  // Java's [a-z&&[^aeiou]], and .NET's [a-z-[aeiou]].
  if (/&&\[|-\[.+\]$/.test(piece.replace(CLASS_PIECE, 'x'))) {
    throw new GlsError(
      'query',
      'a class cannot hold another class',
      'Write it like (?![aeiou])[a-z].',
    );
  }
  return `[${piece.slice(1).replace(CLASS_PIECE, translateMember)}`;
}

function translatePiece(piece: string): string {
  const spelling = SPELLINGS.get(piece);
  if (spelling) {
    return spelling;
  }
  if (piece.startsWith('\\Q')) {
    return escapeRegex(piece.slice(2).replace(/\\E$/, ''));
  }
  if (piece.startsWith('(?P=')) {
    return `\\k<${piece.slice(4, -1)}>`;
  }
  if (piece.startsWith('{,')) {
    return `{0${piece.slice(1)}`;
  }
  if (isClass(piece)) {
    return translateClass(piece);
  }
  return piece[0] === '\\' ? translateEscape(piece) : piece;
}

function outlineOf(piece: string): string {
  if (isClass(piece)) {
    return piece === '[]' ? piece : '[x]';
  }
  return piece === '\\\\' || piece.startsWith('\\Q') ? 'x' : piece;
}

/**
 * The alternatives that stand outside any group. Each group and class in them is reduced to a
 * placeholder.
 */
export function topAlternatives(text: string): string[] {
  const alternatives = [''];
  let depth = 0;
  for (const piece of text.match(PIECE) ?? []) {
    if (piece[0] === '(' && !piece.endsWith(')')) {
      depth++;
    } else if (piece === ')') {
      depth--;
    }
    if (depth > 0) {
      continue;
    }
    if (piece === '|') {
      alternatives.push('');
    } else {
      alternatives[alternatives.length - 1] += outlineOf(piece);
    }
  }
  return alternatives;
}

/** The JavaScript spelling of an expression that may have been written for grep, Perl or Python. */
export function translateRegex(text: string, negated: boolean = false): Translation {
  // A leading `(?i)` or `(?-i)`, which may follow a `^`.
  const [flag = '', anchor = '', minus] = /^(\^?)\(\?(-?)i\)/.exec(text) ?? [];
  const pieces: string[] = (anchor + text.slice(flag.length)).match(PIECE) ?? [];
  const source = pieces.map(translatePiece).join('');
  const outline = pieces.map(outlineOf).join('');
  // The message quotes what was typed, and not the outline.
  const doubts = doubtsByRules(REGEX_RULES, outline, negated).map(({ message, advice }) => ({
    message: message.replace(outline, () => text),
    advice,
  }));
  return { source, doubts, ignoreCase: flag === '' ? undefined : minus === '' };
}
