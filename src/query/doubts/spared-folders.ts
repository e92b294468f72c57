// A query can leave out what is in a folder and still select the folder. A change to that folder
// would take the spared contents along.
import { ancestorsOf, isBelow, nameOf, type Path } from '../../values/paths';
import type { QueryContext } from '../context';
import { matchesEntry } from '../evaluate';
import { isConfined, type Term } from '../query';
import type { Doubt } from './doubt';

/** For `!keep/`. */
export function folderItselfDoubt(word: string): Doubt {
  return {
    message: `!${word} does not leave out the folder itself`,
    advice:
      `Write !${word.slice(0, -1)} to leave it out by its name, ` +
      `or !path:${word} if only its contents are meant.`,
  };
}

/** For `!in:keep`, if the query selects that folder or one above it. */
export function sparedFolderDoubts(spared: Path, whole: Term, context: QueryContext): Doubt[] {
  const holder = [spared, ...ancestorsOf(spared)].find((path) => {
    const entry = context.entryAt?.(path);
    if (!entry || !matchesEntry(whole, entry)) {
      return false;
    }
    // `--where` stays below the current folder unless the query names a place.
    return path === spared || isConfined(whole) || isBelow(path, context.cwd());
  });
  if (holder === undefined) {
    return [];
  }
  return [
    {
      message:
        `this leaves out what is in ${spared}, but selects the folder ${holder}, ` +
        'which holds it',
      advice: `Add !glob:"${nameOf(holder)}" to leave that folder out too.`,
    },
  ];
}
