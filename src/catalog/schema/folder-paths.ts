import type { Connection } from '../../store/connection';
import { type Path, prefixOf } from '../../values/paths';
import { FolderLinks, missingFolder } from './folder-links';
import { TOP } from './tables';

/** A folder and, through `parent`, the way up to its root. */
export interface FolderRef {
  readonly id: number;
  /** For a root, its whole path. */
  readonly name: string;
  readonly path: Path;
  /** What stands before the names of its entries. */
  readonly prefix: string;
  readonly parent: FolderRef | undefined;
  readonly depth: number;
}

function prefixBelow(parentPrefix: string | undefined, name: string): string {
  // `join` gives one flat string. With `+`, V8 would go through all its parts again for each entry.
  return parentPrefix === undefined ? prefixOf(name as Path) : [parentPrefix, name, '/'].join('');
}

export function folderRef(id: number, parent: FolderRef | undefined, name: string): FolderRef {
  const prefix = prefixBelow(parent?.prefix, name);
  return {
    id,
    parent,
    name,
    path: (parent ? prefix.slice(0, -1) : name) as Path,
    prefix,
    depth: parent ? parent.depth + 1 : 0,
  };
}

const MAX_KNOWN = 30_000;
const MAX_UPPER_PREFIXES = 30_000;

/**
 * From folder ids to paths, remembering the recent ones. It is good for one state of the catalog.
 */
export class FolderPaths {
  private readonly links: FolderLinks;
  private readonly known = new Map<number, FolderRef>();
  /** Of the folders above those whose prefixes were asked for. */
  private readonly upperPrefixes = new Map<number, string>();
  private readonly keptPrefixes = new Map<number, string>();
  private latestId = TOP;
  private latestPrefix = '';

  constructor(db: Connection) {
    this.links = new FolderLinks(db);
  }

  /** For a caller that will ask for these folders' prefixes in no order, and has the memory. */
  keepPrefixes(ids: Iterable<number>): void {
    for (const id of ids) {
      this.keptPrefixes.set(id, this.prefix(id));
    }
  }

  /** Undefined if the folder is no longer there. */
  find(id: number): FolderRef | undefined {
    let folder = this.known.get(id);
    if (folder) {
      return folder;
    }
    if (this.known.size > MAX_KNOWN) {
      this.known.clear();
    }
    const unknown: [number, string][] = [];
    for (let at = id; at !== TOP && !folder; folder = this.known.get(at)) {
      const link = this.links.find(at);
      if (!link) {
        return undefined;
      }
      unknown.push([at, link.name]);
      at = link.parent;
    }
    for (let next = unknown.pop(); next; next = unknown.pop()) {
      folder = folderRef(next[0], folder, next[1]);
      this.known.set(folder.id, folder);
    }
    return folder;
  }

  get(id: number): FolderRef {
    return this.find(id) ?? missingFolder();
  }

  /** Quicker than `get` for a search, which meets most folders just once. */
  prefix(id: number): string {
    if (id !== this.latestId) {
      this.latestPrefix = this.keptPrefixes.get(id) ?? this.makePrefix(id);
      this.latestId = id;
    }
    return this.latestPrefix;
  }

  private makePrefix(id: number): string {
    const unknown: { id: number; name: string }[] = [];
    let prefix: string | undefined;
    for (let at = id; at !== TOP && prefix === undefined; prefix = this.upperPrefixes.get(at)) {
      const { parent, name } = this.links.get(at);
      unknown.push({ id: at, name });
      at = parent;
    }
    if (this.upperPrefixes.size > MAX_UPPER_PREFIXES) {
      this.upperPrefixes.clear();
    }
    for (let next = unknown.pop(); next; next = unknown.pop()) {
      prefix = prefixBelow(prefix, next.name);
      if (next.id !== id) {
        this.upperPrefixes.set(next.id, prefix);
      }
    }
    return prefix ?? '';
  }
}
