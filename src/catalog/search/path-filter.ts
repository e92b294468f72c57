// A path pattern mostly needs some text without a slash, which must then lie in one name of the
// path. Testing for that takes one look at each folder and one run over each pack's names, and
// leaves few entries whose paths have to be made.
import { type Pattern, textPattern } from '../../query/patterns/pattern';
import type { RequiredText } from '../../query/patterns/regex-analysis';
import { normalizeNfc } from '../../values/paths';
import type { FolderPaths } from '../schema/folder-paths';
import { keepByFolder, type Selection, union } from './batch';
import { matchNames } from './match-names';

/** Shorter text rules out too little, and a third piece adds too little. */
const MIN_PIECE_LENGTH = 3;
const MAX_PIECES = 2;

function textsAlwaysNeeded(needs: RequiredText): string[] {
  if (typeof needs === 'string') {
    return [needs];
  }
  if ('all' in needs) {
    return needs.all.flatMap(textsAlwaysNeeded);
  }
  return needs.any.length === 1 ? textsAlwaysNeeded(needs.any[0]) : [];
}

/** The result keeps every entry whose path matches, and some others. */
export function pathFilterFor(
  pattern: Pattern,
  folders: FolderPaths,
): (given: Selection) => Selection {
  const filters = textsAlwaysNeeded(pattern.analysis().needs)
    // Only ASCII, since the pattern may not be in Unicode mode, and then folds case differently.
    .flatMap((text) => text.split(/[^ -.0-~]/))
    .filter((piece) => piece.length >= MIN_PIECE_LENGTH)
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_PIECES)
    .map((piece) =>
      filterFor(textPattern(piece, { ignoreCase: pattern.regex.ignoreCase }), folders),
    );
  return (given) =>
    filters.reduce((left, filter) => (left.at.length > 0 ? filter(left) : left), given);
}

function filterFor(piece: Pattern, folders: FolderPaths): (given: Selection) => Selection {
  const labelOf = folders.links.inheritedLabels((_, name) =>
    piece.regex.test(normalizeNfc(name)) ? 1 : undefined,
  );
  const isBelowPiece = (id: number): boolean => labelOf(id) === 1;
  return (given) => {
    // Rows are few, and may be roots, whose paths are not made of folders.
    if (given.batch.rows) {
      return given;
    }
    return union(keepByFolder(given, isBelowPiece), matchNames(given, piece));
  };
}
