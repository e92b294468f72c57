import { isKind } from '../values/errors';
import { prefixOf, resolveSpelling } from '../values/paths';
import type { QueryContext, Remarks } from './context';
import { hasCapital, type PatternOptions, regexPattern, textPattern, wildcardPattern } from './pattern';
import { anyOf, type Term, within } from './query';

type Reading = 'regex' | 'wildcard' | 'text';

function readingOf(word: string): Reading {
  if (/[\\^$|+]|\(\?|\{\d+(,\d*)?\}/.test(word) || (word.includes('.*') && !word.startsWith('*'))) return 'regex';
  if (/[*?]/.test(word)) return 'wildcard';
  return /\[[^[\]]*?(\d-\d|[a-z]-[a-z]|[A-Z]-[A-Z])[^[\]]*\]/.test(word.slice(0, 1000)) ? 'regex' : 'text';
}

export function caseOptions(text: string, isRegex: boolean, context: QueryContext): PatternOptions {
  return { ignoreCase: context.ignoreCase ?? !hasCapital(text, isRegex) };
}

/** Reads a word as a pattern for the name, or for the path. A quoted word is plain text. */
export function readPattern(
  word: string,
  kind: 'name' | 'path',
  quoted: boolean,
  context: QueryContext,
  remarks: Remarks,
): Term {
  const start = kind === 'path' ? /^(~(?=\/|$)|\.\.?(?=\/))/.exec(word)?.[0] : undefined;
  const text = word.slice(start?.length ?? 0);
  const reading = quoted ? 'text' : readingOf(text);
  const base = start === undefined ? undefined : start === '~' ? context.home : resolveSpelling(context.cwd(), start);
  const options = {
    ...caseOptions(text, reading === 'regex', context),
    paths: kind === 'path',
    prefix: base && prefixOf(base).slice(0, -1),
  };
  const remark = (how: string): void => {
    remarks.readings.push(`${word} was read as ${how} ${kind}${options.ignoreCase ? '' : ', minding case'}`);
  };
  try {
    if (reading === 'wildcard') {
      const pattern = wildcardPattern(text, options);
      remark('a wildcard over the whole');
      return { kind, pattern };
    }
    if (reading === 'regex') {
      const patterns = [regexPattern(text, options), textPattern(text, options)];
      remark('a regular expression, or text, in the');
      return anyOf(patterns.map((pattern) => ({ kind, pattern })));
    }
  } catch (error) {
    if (!isKind(error, 'query')) throw error;
    remarks.notes.push(`${error.message}; searching for it as plain text`);
  }
  remark('plain text anywhere in the');
  return { kind, pattern: textPattern(text, options) };
}

export function readBareWord(word: string, context: QueryContext, remarks: Remarks): Term {
  const isPlace = word === '.' || word === '..' || word === '~';
  if (isPlace || /^(~|\.\.?)?\//.test(word)) {
    const folder = isPlace ? context.requireFolder(word) : context.findFolder(word);
    if (folder !== undefined) {
      remarks.readings.push(`${word} was read as everything in the folder ${folder}`);
      return within(folder);
    }
    remarks.unknownFolders.push(word);
  }
  return readPattern(word, word.includes('/') ? 'path' : 'name', false, context, remarks);
}
