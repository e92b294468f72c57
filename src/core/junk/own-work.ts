// Finds the user's own work in a build's output. Office documents count at any depth. Notes,
// tables, photos and scripts count only near the top, where people put things, since builds write
// many of their own further down. A file that has a source in the project is a copy.
import { textPattern } from '../../query/patterns/pattern';
import { groupBy } from '../../values/collections';
import { typeOf } from '../../values/modes';
import {
  childOf,
  extensionOf,
  isWithin,
  nameOf,
  type Path,
  parentOf,
  relativeTo,
} from '../../values/paths';
import { DOCUMENT, NOTES_OR_TABLE, PHOTO_OR_FILM, SCRIPT } from '../../values/personal-files';
import { type FileTree, isFolderAt } from './file-tree';
import { LITTER } from './marks';
import { shebangOf } from './read-text';

/** The folder of a build profile, which may lie below that of a platform. */
const PROFILE = /^(debug|release)$/i;

function entriesNearTop(tree: FileTree, folder: Path): Path[] {
  const entriesIn = (parent: Path): Path[] =>
    tree.names(parent).map((name) => childOf(parent, name));
  const inFolder = (path: Path): Path[] => (isFolderAt(tree, path) ? entriesIn(path) : []);
  const first = entriesIn(folder);
  const second = first.flatMap(inFolder);
  const inProfiles = second.filter((path) => PROFILE.test(nameOf(path))).flatMap(inFolder);
  return [...first, ...second, ...inProfiles];
}

function looksHandMade(tree: FileTree, path: Path): boolean {
  const name = nameOf(path);
  const hasPersonalEnding = [DOCUMENT, NOTES_OR_TABLE, PHOTO_OR_FILM, SCRIPT].some((kind) =>
    kind.test(name),
  );
  if (LITTER.test(name) || (!hasPersonalEnding && name.includes('.'))) {
    return false;
  }
  if (typeOf(tree.facts(path)?.mode ?? 0) !== 'file') {
    return false;
  }
  // Gradle writes each start script twice, the second for Windows.
  return hasPersonalEnding || (shebangOf(path) !== undefined && !tree.facts(`${path}.bat` as Path));
}

/** A source has the same name and size, or is a template such as `run.sh.in`. */
function firstWithoutSource(
  tree: FileTree,
  folder: Path,
  files: readonly Path[],
): Path | undefined {
  const nameParts = new Set(files.map(nameOf).map((name) => extensionOf(name) || name));
  const patterns = [...nameParts].map((part) => textPattern(part, { ignoreCase: true }));
  const { matches } = tree.search(parentOf(folder), patterns);
  const sources = groupBy(
    matches.filter((path) => !isWithin(path, folder)),
    nameOf,
  );
  return files.find((path) => {
    const size = tree.facts(path)?.size;
    const isCopy = sources.get(nameOf(path))?.some((source) => tree.facts(source)?.size === size);
    return !isCopy && !sources.has(`${nameOf(path)}.in`);
  });
}

/** `documents` lists the folder's documents at any depth. `isToolOutput` takes a relative path. */
export function findOwnWork(
  tree: FileTree,
  folder: Path,
  documents: readonly Path[],
  isToolOutput: (relative: string) => boolean,
): Path | undefined {
  const files = [...documents, ...entriesNearTop(tree, folder)].filter(
    (path) => !isToolOutput(relativeTo(folder, path)) && looksHandMade(tree, path),
  );
  return files.length === 0 ? undefined : firstWithoutSource(tree, folder, files);
}
