import { ifPossible, lstatIfExists } from '../../disk/files';
import { DISK_LISTER, namesOnDisk } from '../../disk/installed-programs';
import type { FolderLister } from '../../disk/program-marks';
import { walkTree } from '../../disk/walk-tree';
import type { Pattern } from '../../query/patterns/pattern';
import type { Skipped } from '../../values/errors';
import { isFolder, typeOf } from '../../values/modes';
import { isImported, nameOf, type Path } from '../../values/paths';

export interface FileFacts {
  readonly mode: number;
  readonly size: number;
  readonly mtime: number | null;
}

export interface Findings {
  readonly matches: readonly Path[];
  /** What was not read, and so could hold anything. */
  readonly unseen: readonly Path[];
}

export interface FileTree extends FolderLister {
  /** `list`, as an array. */
  names(folder: Path): readonly string[];
  has(folder: Path, name: string): boolean;
  /** `size` is meaningful only for what is not a folder. */
  facts(path: Path): FileFacts | undefined;
  /** The entries at any depth whose names match one of the patterns. */
  search(folder: Path, patterns: readonly Pattern[]): Findings;
}

export function isFolderAt(tree: FileTree, path: Path): boolean {
  return isFolder(tree.facts(path)?.mode ?? 0);
}

/** True too for an entry that cannot be examined. */
export function mayBeFileAt(tree: FileTree, path: Path): boolean {
  const facts = tree.facts(path);
  return !facts || typeOf(facts.mode) === 'file';
}

export function matchesAny(patterns: readonly Pattern[], name: string): boolean {
  return patterns.some(({ regex }) => regex.test(name));
}

export const DISK: FileTree = {
  ...DISK_LISTER,
  names: namesOnDisk,
  has: (folder, name) => namesOnDisk(folder).includes(name),
  facts(path) {
    const stats = isImported(path) ? undefined : ifPossible(() => lstatIfExists(path));
    return (
      stats && { mode: Number(stats.mode), size: Number(stats.size), mtime: Number(stats.mtimeMs) }
    );
  },
  search(folder, patterns) {
    const unread: Skipped[] = [];
    const matches: Path[] = [];
    for (const { path } of walkTree(folder, unread)) {
      if (path !== folder && matchesAny(patterns, nameOf(path))) {
        matches.push(path);
      }
    }
    return { matches, unseen: unread.map(({ path }) => path as Path) };
  },
};
