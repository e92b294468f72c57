import type { FolderRef, Snapshot } from '../../catalog/snapshot';
import { VERSION_CONTROL } from '../../disk/repositories';
import type { FolderEntry } from '../../values/entry';
import type { Skipped } from '../../values/errors';
import {
  ancestorsOf,
  compareText,
  isWithin,
  type Path,
  parentOf,
  topmost,
} from '../../values/paths';
import { CatalogTree } from './catalog-tree';
import { JUNK_NAMES, missingMark } from './choose-rule';
import { CMAKE_CACHE, JUNK_RULES, type JunkRule } from './ecosystems';
import { JunkJudge } from './judge';

export interface Recognised {
  readonly folder: FolderRef;
  readonly rule: JunkRule;
}

export interface Junk {
  readonly entry: FolderEntry;
  readonly rule: JunkRule;
  /** When a file of its project was last modified. */
  readonly touched: number | null;
}

export interface JunkSearch {
  readonly found: Junk[];
  /** What looks like junk and is not, with the reason. Installed programs are not named. */
  readonly passedOver: Skipped[];
}

/** The plain names that make a folder a candidate, whatever it is called itself. */
const TELLING_NAMES = [
  ...new Set(JUNK_RULES.flatMap(({ names, inside = [] }) => (names ? [] : inside.map(String)))),
];

/** The folders that have a rule's name or mark, each after those above it. */
function candidatesIn(tree: CatalogTree): Iterable<FolderRef> {
  // Searching for CMake's mark too spares a look into every folder named `build`.
  const marked = tree
    .foldersHolding([...TELLING_NAMES, CMAKE_CACHE])
    .filter((folder) => TELLING_NAMES.some((name) => tree.has(folder, name)));
  return tree.pick(JUNK_NAMES, marked);
}

/** The topmost candidates for which `ruleOf` has a rule, in path order. */
function topmostFitting(
  tree: CatalogTree,
  ruleOf: (folder: FolderRef) => JunkRule | undefined,
): Recognised[] {
  const found = new Map<Path, Recognised>();
  const isFoundAbove = (folder: FolderRef): boolean => {
    let above = folder;
    while (above.parent) {
      above = above.parent;
      if (found.has(above.path)) {
        return true;
      }
    }
    // One root can lie in another.
    return tree.isInnerRoot(above) && [...ancestorsOf(above.path)].some((path) => found.has(path));
  };
  for (const folder of candidatesIn(tree)) {
    const rule = isFoundAbove(folder) ? undefined : ruleOf(folder);
    if (rule) {
      found.set(folder.path, { folder, rule });
    }
  }
  return [...found.values()].sort((a, b) => compareText(a.folder.path, b.folder.path));
}

/**
 * Every topmost folder that looks like a tool's and that `wanted` lets through, whatever it holds:
 * all that `junk` could take, and more. A root that is or lies in such a folder stands for it.
 */
export function recogniseJunk(
  snapshot: Snapshot,
  wanted: (path: Path) => boolean,
  skipped: Skipped[],
): Recognised[] {
  const tree = new CatalogTree(snapshot);
  const judge = new JunkJudge(tree, skipped);
  const roots = snapshot.roots().flatMap(({ path, folderId }) => {
    const rule =
      wanted(path) &&
      [path, ...ancestorsOf(path)].map((above) => judge.ruleFor(above)).find(Boolean);
    return rule ? [{ folder: tree.folders.get(folderId), rule }] : [];
  });
  const inner = topmostFitting(tree, ({ path, parent }) =>
    parent && wanted(path) ? judge.ruleFor(path) : undefined,
  );
  return topmost([...roots, ...inner], ({ folder }) => folder.path);
}

/**
 * The junk at or below `scope`, in path order. With `before`, only that of projects last touched
 * before it.
 */
export function findJunk(
  snapshot: Snapshot,
  scope: Path | undefined,
  skipped: Skipped[],
  before?: number,
): JunkSearch {
  const tree = new CatalogTree(snapshot);
  const judge = new JunkJudge(tree, skipped);
  const { programs } = judge;
  const isInScope = (path: Path): boolean => scope === undefined || isWithin(path, scope);
  const passedOver: Skipped[] = [];
  const all = topmostFitting(tree, ({ path, parent }) => {
    // Junk beside the scope's own still has to be known, since it does not count as work on the
    // project.
    const isNear = scope === undefined || isWithin(path, parentOf(scope));
    // Most candidates are in installed packages, which their paths alone show.
    if (!parent || !isNear || programs.holdsByPlace(path)) {
      return undefined;
    }
    const rule = judge.ruleFor(path);
    const reason = rule ? judge.objectionTo(path, rule) : missingMark(tree, path);
    if (reason && isInScope(path) && !programs.holdsByMarks(path)) {
      passedOver.push({ path, reason });
    }
    return reason ? undefined : rule;
  });
  const newestBelow = tree.folders.newestFileFinder({
    ids: new Set(all.map(({ folder }) => folder.id)),
    names: VERSION_CONTROL,
  });
  const found = all
    .filter(({ folder }) => isInScope(folder.path))
    .map(({ folder, rule }) => {
      const project = folder.parent as FolderRef;
      const entry = snapshot.entryIn(project, folder.name) as FolderEntry;
      // A cache belongs to no project, so its own content tells when it was last used.
      const touched = newestBelow(rule.isCache ? folder.id : project.id);
      return { entry, rule, touched: touched === -Infinity ? entry.mtime : touched };
    })
    .filter(({ touched }) => before === undefined || (touched !== null && touched < before));
  const byPath = (a: Skipped, b: Skipped): number => compareText(a.path, b.path);
  skipped.sort(byPath);
  return { found, passedOver: passedOver.sort(byPath) };
}
