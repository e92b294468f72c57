import type { FolderIndex, FolderRef, Snapshot } from '../../catalog/snapshot';
import { type Pattern, wildcardPattern } from '../../query/patterns/pattern';
import { allOf, anyOf } from '../../query/query';
import { NameList } from '../../values/name-list';
import { ancestorsOf, childOf, nameOf, type Path, parentOf } from '../../values/paths';
import { DISK, type FileFacts, type FileTree, type Findings, matchesAny } from './file-tree';

/**
 * Folders are judged depth first, so only recent ones are asked about again. A full cache is
 * replaced, not cleared: V8 links a cleared map's tables, and copies them all at each collection.
 */
const MAX_RECENT = 256;

/** One state of the catalog. What lies above its roots is read from the disk. */
export class CatalogTree implements FileTree {
  readonly folders: FolderIndex;
  private readonly roots: ReadonlyMap<Path, FolderRef>;
  private readonly innerRoots = new Set<number>();
  /** Undefined for a path that is no folder of the catalog. */
  private recentFolders = new Map<Path, FolderRef | undefined>();
  private recentListings = new Map<Path, NameList>();
  private readonly withOmissions: ReadonlySet<number>;
  /** The names that `foldersHolding` has searched for, and the folders that it found. */
  private searched = { names: new Set<string>(), holders: new Set<Path>() };

  constructor(private readonly snapshot: Snapshot) {
    this.folders = snapshot.folderIndex();
    this.withOmissions = this.folders.withOmissions();
    this.roots = new Map(
      snapshot.roots().map(({ path, folderId }) => [path, this.folders.get(folderId)]),
    );
    for (const { id, path } of this.roots.values()) {
      if ([...ancestorsOf(path)].some((above) => this.roots.has(above))) {
        this.innerRoots.add(id);
      }
    }
  }

  list(folder: Path): NameList {
    let listing = this.recentListings.get(folder);
    if (!listing) {
      if (this.recentListings.size >= MAX_RECENT) {
        this.recentListings = new Map();
      }
      listing = this.readListing(folder);
      this.recentListings.set(folder, listing);
    }
    return listing;
  }

  names(folder: Path): readonly string[] {
    return this.list(folder).all();
  }

  has(folder: Path, name: string): boolean {
    const { names, holders } = this.searched;
    const isRuledOut =
      names.has(name) && !holders.has(folder) && this.idIfWhole(folder) !== undefined;
    return !isRuledOut && this.list(folder).has(name);
  }

  possibleFiles(folder: Path): readonly string[] {
    const id = this.idIfWhole(folder);
    return id === undefined ? this.names(folder) : this.folders.fileNamesIn(id).all();
  }

  facts(path: Path): FileFacts | undefined {
    const parent = this.folderAt(parentOf(path));
    return parent ? this.snapshot.entryIn(parent, nameOf(path)) : DISK.facts(path);
  }

  search(folder: Path, patterns: readonly Pattern[]): Findings {
    const id = this.folderAt(folder)?.id;
    const totals = id === undefined ? undefined : this.folders.countsOf(id);
    if (id === undefined || !totals) {
      return { matches: [], unseen: [folder] };
    }
    const unseen =
      totals.omitted > 0 ? this.snapshot.omissionsBelow(id).map(({ path }) => path) : [];
    const names = this.names(folder);
    // Most junk folders, such as `__pycache__`, have nothing below their own entries.
    if (unseen.length > 0 || totals.items > names.length) {
      return { matches: this.find(patterns, folder), unseen };
    }
    return {
      matches: names
        .filter((name) => matchesAny(patterns, name))
        .map((name) => childOf(folder, name)),
      unseen,
    };
  }

  /** The folders that have an entry with one of these names. This also speeds up `has`. */
  foldersHolding(names: readonly string[]): Path[] {
    const pattern = wildcardPattern(`{${names.join(',')}}`, { ignoreCase: false });
    const holders = new Set(this.find([pattern]).map(parentOf));
    this.searched = { names: new Set(names), holders };
    return [...holders];
  }

  /** The folders with these names or paths, each after those above it. */
  *pick(names: readonly string[], paths: readonly Path[]): Generator<FolderRef> {
    const ids = paths.flatMap((path) => this.folderAt(path)?.id ?? []);
    for (const folder of this.folders.pick({ names, ids })) {
      this.remember(folder);
      yield this.roots.get(folder.path) ?? folder;
    }
  }

  isInnerRoot(folder: FolderRef): boolean {
    return this.innerRoots.has(folder.id);
  }

  private remember(innermost: FolderRef): void {
    if (this.recentFolders.size >= MAX_RECENT) {
      this.recentFolders = new Map();
    }
    let folder: FolderRef | undefined = innermost;
    while (folder && !this.recentFolders.has(folder.path)) {
      this.recentFolders.set(folder.path, this.roots.get(folder.path) ?? folder);
      folder = folder.parent;
    }
  }

  private folderAt(path: Path): FolderRef | undefined {
    return this.recentFolders.get(path) ?? this.lookUp(path);
  }

  private lookUp(path: Path): FolderRef | undefined {
    const unknown: Path[] = [];
    let above = path;
    while (!this.recentFolders.has(above) && !this.roots.has(above) && parentOf(above) !== above) {
      unknown.push(above);
      above = parentOf(above);
    }
    let folder = this.roots.get(above) ?? this.recentFolders.get(above);
    for (const next of unknown.reverse()) {
      folder = folder && this.folders.subfolder(folder, nameOf(next));
      this.recentFolders.set(next, folder);
    }
    return folder;
  }

  /** Every entry with a matching name, below `folder` or anywhere. */
  private find(patterns: readonly Pattern[], folder?: Path): Path[] {
    const named = anyOf(patterns.map((pattern) => ({ kind: 'name', pattern })));
    const term = folder === undefined ? named : allOf([{ kind: 'in', folder }, named]);
    return [...this.snapshot.search({ term })].flatMap((chunk) => Array.from(chunk.paths()));
  }

  /** The folder's id, if the catalog has every one of its entries. */
  private idIfWhole(folder: Path): number | undefined {
    const id = this.folderAt(folder)?.id;
    return id === undefined || this.withOmissions.has(id) ? undefined : id;
  }

  private readListing(folder: Path): NameList {
    const id = this.folderAt(folder)?.id;
    if (id === undefined) {
      return this.folderAt(parentOf(folder)) ? NameList.of([]) : DISK.list(folder);
    }
    const listed = this.folders.namesIn(id);
    if (!this.withOmissions.has(id)) {
      return listed;
    }
    const omitted = this.snapshot.omissionsIn(id).map(({ name }) => name);
    return NameList.of([...listed.all(), ...omitted.filter((name) => name !== '')]);
  }
}
