import { sql } from 'kysely';
import type { Connection } from '../store/connection';
import { ARG } from '../store/statements';
import { decodeBytes, fromNative } from '../values/bytes';
import { type Path, prefixOf } from '../values/paths';
import { damagedCatalog } from './catalog';
import { statement, TOP } from './tables';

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

export function folderRef(id: number, parent: FolderRef | undefined, name: string): FolderRef {
  const path = (parent ? parent.prefix + name : name) as Path;
  return { id, parent, name, path, prefix: parent ? `${path}/` : prefixOf(path), depth: parent ? parent.depth + 1 : 0 };
}

const selectLink = statement((q) => q.selectFrom('folders').select(['parent', 'name']).where('id', '=', ARG));
const selectLinks = statement((q) =>
  q
    .selectFrom('folders')
    .select([
      sql<string>`json_group_array(id)`.as('ids'),
      sql<string>`json_group_array(parent)`.as('parents'),
      sql<Buffer | null>`cast(group_concat(name, char(0)) as blob)`.as('names'),
    ])
    .where((eb) => eb.between('id', ARG, ARG)),
);

const PAGE_SIZE = 256;
/** A page is read whole once it has cost as much in single folders. */
const SINGLES_BEFORE_PAGE = 32;
const MOST_PAGES = 512;

/** A run of folder ids. Its arrays go by the id's place in it. */
class Page {
  readonly refs: (FolderRef | undefined)[] = new Array(PAGE_SIZE);
  readonly parents: number[] = new Array(PAGE_SIZE);
  readonly names: (string | undefined)[] = new Array(PAGE_SIZE);
  lookups = 0;
}

/** From folder ids to paths, remembering the recent ones. It is good for one state of the catalog. */
export class FolderPaths {
  private readonly pages = new Map<number, Page>();

  constructor(private readonly db: Connection) {}

  /** Undefined if the folder is no longer there. */
  find(id: number): FolderRef | undefined {
    if (this.pages.size > MOST_PAGES) this.pages.clear();
    const unknown: number[] = [];
    let folder: FolderRef | undefined;
    for (let at = id; at !== TOP && !folder; ) {
      const page = this.pageWith(at);
      if (page.names[at % PAGE_SIZE] === undefined) return undefined;
      folder = page.refs[at % PAGE_SIZE];
      if (!folder) unknown.push(at);
      at = page.parents[at % PAGE_SIZE];
    }
    for (let at = unknown.pop(); at !== undefined; at = unknown.pop()) {
      const page = this.pageWith(at);
      folder = folderRef(at, folder, page.names[at % PAGE_SIZE] as string);
      page.refs[at % PAGE_SIZE] = folder;
    }
    return folder;
  }

  get(id: number): FolderRef {
    const folder = this.find(id);
    if (!folder) throw damagedCatalog('an entry has no folder');
    return folder;
  }

  prefix(id: number): string {
    return id === TOP ? '' : this.get(id).prefix;
  }

  /** The id's page, which has its parent and name if the catalog does. */
  private pageWith(id: number): Page {
    const first = id - (id % PAGE_SIZE);
    let page = this.pages.get(first);
    if (!page) {
      page = new Page();
      this.pages.set(first, page);
    }
    if (page.names[id - first] !== undefined || page.lookups > SINGLES_BEFORE_PAGE) return page;
    if (++page.lookups > SINGLES_BEFORE_PAGE) this.fill(page, first);
    else {
      const link = this.db.get(selectLink, id);
      page.parents[id - first] = link?.parent ?? TOP;
      page.names[id - first] = link && fromNative(link.name);
    }
    return page;
  }

  private fill(page: Page, first: number): void {
    const [links] = this.db.all(selectLinks, first, first + PAGE_SIZE - 1);
    const [ids, parents]: number[][] = [JSON.parse(links.ids), JSON.parse(links.parents)];
    const names = links.names ? decodeBytes(links.names).split('\0') : [];
    for (let i = 0; i < ids.length; i++) {
      page.parents[ids[i] - first] = parents[i];
      page.names[ids[i] - first] = names[i];
    }
  }
}
