import { type PlacedDoubt, refuseDoubts } from '../../query/doubts/doubt';
import type { Entry } from '../../values/entry';
import { GlsError } from '../../values/errors';

/** What the numbers at the prompt stand for. */
export interface Results {
  /** As they were when shown, so that a command can tell if one has been replaced since. */
  readonly numbered: Entry[];
  /** Every match, shown or not. Missing where acting on all rows at once would be a mistake. */
  readonly all?: () => Entry[];
  /** Doubts about the search. They forbid `#all`, but not numbers, whose rows were seen. */
  readonly doubts?: readonly PlacedDoubt[];
}

export function isNumbering(word: string): boolean {
  return /^#(all|\d+(-#?\d+)?(,#?\d+(-#?\d+)?)*)$/i.test(word);
}

/** The entries that `#3`, `#1-5,8` or `#all` stands for. */
export function entriesNumbered(results: Results | undefined, word: string): Entry[] {
  if (!results) {
    throw new GlsError(
      'usage',
      `there are no numbered results for ${word}`,
      'Search first. For a file of that name, put it in quotes.',
    );
  }
  if (word.toLowerCase() === '#all') {
    refuseDoubts(results.doubts ?? []);
    if (results.all) {
      return results.all();
    }
    throw new GlsError(
      'refused',
      '#all is refused after this report, since not all its rows are things to act on',
      'Name the rows, as in #2,4-6.',
    );
  }
  const { numbered } = results;
  return word.split(',').flatMap((range) => {
    const [first, last = first] = range.replaceAll('#', '').split('-').map(Number);
    if (first > last) {
      throw new GlsError('usage', `#${first}-${last} runs backwards`, `Write #${last}-${first}.`);
    }
    if (first < 1 || last > numbered.length) {
      throw new GlsError(
        'usage',
        `there is no #${first < 1 ? first : last}`,
        `The rows shown run from #1 to #${numbered.length}.`,
      );
    }
    return numbered.slice(first - 1, last);
  });
}
