import type { Catalog } from '../../catalog/catalog';
import { readEntry } from '../../disk/facts';
import { ifPossible } from '../../disk/files';
import type { Entry } from '../../values/entry';
import { ancestorsOf, compareText, nameOf, type Path } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import { VERSION_CONTROL } from '../junk/ecosystems';
import { recogniseJunk } from '../junk/find-junk';

/** One copy: a folder, or a file under each of its names. */
export type Copy = readonly Entry[];

export interface DuplicateGroup {
  /** The one to keep comes first. */
  readonly copies: readonly Copy[];
  /** What removing all but the first would free. */
  readonly reclaimable: number;
}

export interface DuplicateOptions {
  readonly measure: Measure;
  /** Set when copies are going to be trashed. */
  readonly keep?: 'oldest' | 'newest';
}

/** Puts the copy to keep first. Among equals that is the one with the shortest path. */
export function inKeepingOrder(copies: readonly Copy[], keep: DuplicateOptions['keep']): Copy[] {
  const sign = keep === undefined ? 0 : keep === 'oldest' ? 1 : -1;
  // The catalog's times may be out of date, and here they decide what goes.
  const timed = (entry: Entry): Entry =>
    keep ? { ...entry, mtime: (ifPossible(() => readEntry(entry.path)) ?? entry).mtime } : entry;
  return copies
    .map((copy) => copy.map(timed))
    .sort(
      ([a], [b]) =>
        sign * ((a.mtime ?? 0) - (b.mtime ?? 0)) || a.path.length - b.path.length || compareText(a.path, b.path),
    );
}

export function mostReclaimableFirst(groups: DuplicateGroup[]): DuplicateGroup[] {
  return groups.sort((a, b) => b.reclaimable - a.reclaimable || compareText(a.copies[0][0].path, b.copies[0][0].path));
}

/**
 * Whether a path is in a version-control or junk folder. Removing a copy there breaks a tool, and one
 * that is kept there may be gone after the next build, so `--trash` ignores them altogether.
 */
export function managedByTools({ db }: Catalog): (path: Path) => boolean {
  const junk = new Set(recogniseJunk(db, () => true, []).map(({ folder }) => folder.path));
  const isManaged = (folder: Path): boolean =>
    junk.has(folder) ||
    /^(node_modules|(site|dist)-packages)$/.test(nameOf(folder)) ||
    VERSION_CONTROL.includes(nameOf(folder));
  return (path) => [path, ...ancestorsOf(path)].some(isManaged);
}
