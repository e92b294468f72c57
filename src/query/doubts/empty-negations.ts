// Negated terms that leave out nothing, or less than they seem to. Each is a sensible thing to
// write, so it is doubted only where the catalog has what was probably meant.
import { nameOf } from '../../values/paths';
import type { QueryContext } from '../context';
import { extensionPattern, regexPattern } from '../patterns/pattern';
import { escapeRegex } from '../patterns/wildcard';
import { allOf, ofType, type Term } from '../query';
import type { Doubt } from './doubt';

/** Scripts leave these out whether or not they exist. */
const WELL_KNOWN_FOLDERS = new Set(
  [
    '.git .hg .svn .jj .cache .idea .vscode .venv .tox .gradle .next .terraform',
    'node_modules bower_components __pycache__ site-packages venv vendor Pods',
    'target build dist out obj bin tmp cache coverage lost+found',
  ].flatMap((names) => names.split(' ')),
);
/** The expression for near spellings grows with the square of the name's length. */
const MAX_COMPARED_LENGTH = 64;

function nameMatching(source: string): Term {
  return { kind: 'name', pattern: regexPattern(source, { ignoreCase: true }) };
}

/** Matches the names with one character added, dropped or changed, or with two swapped. */
function nearSpellingOf(name: string): Term {
  const letters = [...name].map(escapeRegex);
  const spellings = letters.flatMap((letter, at) => [
    letters.toSpliced(at, 1, '.?'),
    letters.toSpliced(at, 0, '.'),
    letters.toSpliced(at, 2, letters[at + 1] ?? '', letter),
  ]);
  const choices = [...spellings, [...letters, '.']].map((spelling) => spelling.join(''));
  return nameMatching(`^(?:${choices.join('|')})$`);
}

function hasSimilarName(word: string, context: QueryContext): boolean {
  const name = nameOf(word.slice(0, -1));
  if (WELL_KNOWN_FOLDERS.has(name)) {
    return false;
  }
  if (name.length > MAX_COMPARED_LENGTH) {
    return true;
  }
  const folder = ofType('dir');
  const alike = [
    allOf([folder, nearSpellingOf(name)]),
    allOf([folder, nameMatching(`^${escapeRegex(name)}`)]),
    // Between two slashes it may have been meant as a regular expression.
    nameMatching(word.startsWith('/') ? escapeRegex(name) : `^${escapeRegex(name)}$`),
  ];
  return alike.some((term) => context.hasMatch?.(term));
}

/** For `!kep/` and `!/re/`. */
export function missingFolderDoubts(word: string, term: Term, context: QueryContext): Doubt[] {
  if (context.hasMatch?.(term) !== false || !hasSimilarName(word, context)) {
    return [];
  }
  return [
    {
      message: `no path has ${word} in it, though one has a name like it`,
      advice:
        'Check the spelling. Write re:… for a regular expression, ' +
        `or path:${word} if it is meant.`,
    },
  ];
}

/** For `!glob:jpg` and `!glob:.jpg`, where files have that extension and none has that name. */
export function bareExtensionDoubts(value: string, term: Term, context: QueryContext): Doubt[] {
  const extension = /^\.?(\w+(?:\.\w+)?)$/.exec(value)?.[1];
  if (extension === undefined || WELL_KNOWN_FOLDERS.has(value)) {
    return [];
  }
  const withExtension: Term = { kind: 'name', pattern: extensionPattern([extension]) };
  if (!context.hasMatch?.(withExtension) || context.hasMatch(allOf([term, ofType('file')]))) {
    return [];
  }
  return [
    {
      message: `glob:${value} matches only that whole name, and not the names that end in it`,
      advice: `Write !ext:${extension}, or !glob:"${value}" for the whole name.`,
    },
  ];
}
