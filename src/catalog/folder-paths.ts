import type { Connection } from '../store/connection';
import { ARG } from '../store/statements';
import { fromNative } from '../values/bytes';
import { GlsError } from '../values/errors';
import { childOf, type Path, prefixOf } from '../values/paths';
import { type FolderRow, statement, TOP } from './tables';

/** A folder and, through `parent`, the way up to its root. */
export interface FolderRef {
  readonly id: number;
  /** For a root, its whole path. */
  readonly name: string;
  readonly path: Path;
  readonly parent: FolderRef | undefined;
  readonly depth: number;
}

export function folderRef(id: number, parent: FolderRef | undefined, name: string): FolderRef {
  return {
    id,
    parent,
    name,
    path: parent ? childOf(parent.path, name) : (name as Path),
    depth: parent ? parent.depth + 1 : 0,
  };
}

type Link = Pick<FolderRow, 'id' | 'parent' | 'name'>;

const selectLink = statement((q) => q.selectFrom('folders').select(['id', 'parent', 'name']).where('id', '=', ARG));
const selectLinks = statement((q) =>
  q.selectFrom('folders').select(['id', 'parent', 'name']).where('id', '>=', ARG).where('id', '<=', ARG).orderBy('id'),
);

const MOST_REMEMBERED = 20_000;

/** From folder ids to paths, remembering the recent ones. It is good for one state of the catalog. */
export class FolderPaths {
  private readonly known = new Map<number, FolderRef>();

  constructor(private readonly db: Connection) {}

  /** Undefined if the folder is no longer there. */
  find(id: number): FolderRef | undefined {
    return this.known.get(id) ?? this.resolve(this.db.get(selectLink, id));
  }

  get(id: number): FolderRef {
    const folder = this.find(id);
    if (folder) return folder;
    throw new GlsError(
      'storage',
      'the catalog is damaged: an entry has no folder',
      'To rebuild it, remove its file and run `gls index DIR`.',
    );
  }

  /** What stands before the names of a folder's entries. */
  prefix(id: number): string {
    return id === TOP ? '' : prefixOf(this.get(id).path);
  }

  /** Reads a run of folders at once, which is several times faster than one by one. */
  preload(firstId: number, lastId: number): void {
    for (const link of this.db.all(selectLinks, firstId, lastId)) if (!this.known.has(link.id)) this.resolve(link);
  }

  private resolve(start: Link | undefined): FolderRef | undefined {
    if (this.known.size > MOST_REMEMBERED) this.known.clear();
    const unknown: Link[] = [];
    let folder: FolderRef | undefined;
    for (let link = start; ; link = this.db.get(selectLink, link.parent)) {
      if (!link) return undefined;
      unknown.push(link);
      folder = this.known.get(link.parent);
      if (folder || link.parent === TOP) break;
    }
    for (const { id, name } of unknown.reverse()) {
      folder = folderRef(id, folder, fromNative(name));
      this.known.set(id, folder);
    }
    return folder;
  }
}
