// Words that are written like the path of a folder.
import { GlsError, isSystemError } from '../../values/errors';
import { type Path, prefixOf, resolveLexically } from '../../values/paths';
import type { QueryContext } from '../context';
import type { Doubt } from '../doubts/doubt';

export function startsLikePath(word: string): boolean {
  return /^(~|\.\.?)?\//.test(word);
}

/** Like `findFolder`, for text that may be no path at all: an error about the text is ignored. */
export function folderIfAny(text: string, context: QueryContext): Path | undefined {
  // In `./a ../..` the last `..` would cancel the segment "a ..", which does not exist.
  if (/\s\.\.?\//.test(text)) {
    return undefined;
  }
  try {
    return context.findFolder(text);
  } catch (error) {
    if (isSystemError(error) || (error instanceof GlsError && error.kind !== 'storage')) {
      return undefined;
    }
    throw error;
  }
}

export function folderReading(typed: string, folder: Path): string {
  return `${typed} was read as everything in the folder ${folder}`;
}

function isPlainWord(text: string): boolean {
  return /^[\p{L}\p{M}\p{N}_.-]+$/u.test(text);
}

/** The folder in the current one that a plain word, such as `Pictures`, may stand for. */
export function folderNamedByWord(text: string, context: QueryContext): Path | undefined {
  const mayBeFolder = context.prefersFolders && isPlainWord(text) && text !== '.' && text !== '..';
  return mayBeFolder ? folderIfAny(text, context) : undefined;
}

/** The folder that a whole query names, whatever spaces and punctuation its name has. */
export function folderNamedByQuery(text: string, context: QueryContext): Path | undefined {
  if (text.trim() === '' || isPlainWord(text)) {
    return undefined;
  }
  const isPath = startsLikePath(text) || (text.includes('/') && /\s/.test(text));
  return isPath || context.prefersFolders ? folderIfAny(text, context) : undefined;
}

/** What a leading `~`, `.` or `..` stands for, without a final slash, and the rest of the word. */
export function splitPathStart(
  word: string,
  context: QueryContext,
): { prefix?: string; text: string } {
  const start = /^(~(?=\/|$)|\.\.?(?=\/))/.exec(word)?.[0];
  if (start === undefined) {
    return { text: word };
  }
  const base = start === '~' ? context.home : resolveLexically(context.cwd(), start);
  return { prefix: prefixOf(base).slice(0, -1), text: word.slice(start.length) };
}

/** The whole segments of a path pattern that stand before its first special character. */
function fixedStartOf(pattern: string): string {
  const special = pattern.search(/[*?[{\\^$|+(]/);
  return special < 0 ? pattern : pattern.slice(0, pattern.lastIndexOf('/', special) + 1);
}

/** Doubts a path pattern whose fixed part leads nowhere in the catalog, as it is spelled. */
export function unknownPathDoubts(
  word: string,
  isPlainText: boolean,
  context: QueryContext,
): Doubt[] {
  const fixed = isPlainText ? word : fixedStartOf(word);
  const { prefix = '', text } = splitPathStart(fixed, context);
  const path = (prefix + text).replace(/\/$/, '');
  const hasNoFixedPart = path === '' && !isPlainText;
  if (hasNoFixedPart || !context.hasEntry || context.hasEntry((path || '/') as Path)) {
    return [];
  }
  return [
    {
      message: `${fixed} is not in the catalog, so it is matched as part of a path`,
      advice:
        'Check the spelling, and write in:"…" for a folder with spaces. ' +
        'For the start of a name, end it with **.',
    },
  ];
}
