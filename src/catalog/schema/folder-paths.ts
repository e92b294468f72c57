import { sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { Params } from '../../store/statements';
import { decodeBytes, fromNative } from '../../values/bytes';
import { type Path, prefixOf } from '../../values/paths';
import { damagedCatalog } from './catalog-store';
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
  // `join` gives one flat string. With `+`, V8 would go through all its parts again for each entry.
  const prefix = parent ? [parent.prefix, name, '/'].join('') : prefixOf(name as Path);
  return {
    id,
    parent,
    name,
    path: (parent ? prefix.slice(0, -1) : name) as Path,
    prefix,
    depth: parent ? parent.depth + 1 : 0,
  };
}

const selectLink = statement((q, $: Params<{ id: number }>) =>
  q.selectFrom('folders').select(['parent', 'name']).where('id', '=', $.id),
);
const selectLinks = statement((q, $: Params<{ first: number; last: number }>) =>
  q
    .selectFrom('folders')
    .select([
      sql<string>`json_group_array(id)`.as('ids'),
      sql<string>`json_group_array(parent)`.as('parents'),
      sql<Buffer | null>`cast(group_concat(name, char(0)) as blob)`.as('names'),
    ])
    .where((eb) => eb.between('id', $.first, $.last)),
);

const PAGE_SIZE = 256;
/** A page is read whole once it has cost as much in single folders. */
const SINGLES_BEFORE_PAGE = 32;
const MIN_PAGES_TO_JUDGE = 8;
const MAX_KNOWN = 30_000;

interface Link {
  readonly parent: number;
  readonly name: string;
}

/** A run of folder ids that was read whole. Its arrays go by the id's place in it. */
interface Page {
  readonly parents: Uint32Array;
  readonly names: (string | undefined)[];
}

/**
 * From folder ids to paths, remembering the recent ones. It is good for one state of the catalog.
 */
export class FolderPaths {
  private readonly known = new Map<number, FolderRef>();
  /** By first id: the page, or how many of its folders have been read singly. */
  private readonly pages = new Map<number, Page | number>();

  private maxKnown = MAX_KNOWN;
  private pagesRead = 0;
  private foldersRead = 0;

  constructor(private readonly db: Connection) {}

  /** For a caller that asks about many folders in no order, and has the memory. */
  keepAll(): void {
    this.maxKnown = Infinity;
  }

  /**
   * Gives a test of whether a folder, or one above it, has a name that passes `test`. It makes no
   * path, and tests each name once. A root's name is its whole path.
   */
  hasNameAbove(test: (name: string) => boolean): (id: number) => boolean {
    const answers = new Map<number, boolean>([[TOP, false]]);
    return (id) => {
      const unknown: number[] = [];
      let answer = answers.get(id);
      for (let at = id; answer === undefined; ) {
        const link = this.linkOf(at) ?? missingFolder();
        unknown.push(at);
        at = link.parent;
        answer = test(link.name) || answers.get(at);
      }
      for (const folder of unknown) {
        answers.set(folder, answer);
      }
      return answer;
    };
  }

  /** Undefined if the folder is no longer there. */
  find(id: number): FolderRef | undefined {
    let folder = this.known.get(id);
    if (folder) {
      return folder;
    }
    if (this.known.size > this.maxKnown) {
      this.forget();
    }
    const unknown: [number, string][] = [];
    for (let at = id; at !== TOP && !folder; folder = this.known.get(at)) {
      const link = this.linkOf(at);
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

  prefix(id: number): string {
    return id === TOP ? '' : this.get(id).prefix;
  }

  private forget(): void {
    this.known.clear();
    this.pages.clear();
  }

  /** Whether the caller has wanted most of the folders in the pages that were read whole. */
  private isReadingMost(): boolean {
    return (
      this.pagesRead >= MIN_PAGES_TO_JUDGE && this.foldersRead * 2 > this.pagesRead * PAGE_SIZE
    );
  }

  private linkOf(id: number): Link | undefined {
    const first = id - (id % PAGE_SIZE);
    let page = this.pages.get(first) ?? 0;
    if (typeof page === 'number') {
      const isWorthPage = page >= SINGLES_BEFORE_PAGE || this.isReadingMost();
      page = isWorthPage ? this.readPage(first) : page + 1;
      this.pages.set(first, page);
    }
    if (typeof page === 'number') {
      const row = this.db.get(selectLink, { id });
      return row && { parent: row.parent, name: fromNative(row.name) };
    }
    this.foldersRead++;
    const name = page.names[id - first];
    return name === undefined ? undefined : { parent: page.parents[id - first], name };
  }

  private readPage(first: number): Page {
    this.pagesRead++;
    const [links] = this.db.all(selectLinks, { first, last: first + PAGE_SIZE - 1 });
    const ids: number[] = JSON.parse(links.ids);
    const parents: number[] = JSON.parse(links.parents);
    const names = links.names ? decodeBytes(links.names).split('\0') : [];
    const page: Page = { parents: new Uint32Array(PAGE_SIZE), names: new Array(PAGE_SIZE) };
    for (let i = 0; i < ids.length; i++) {
      page.parents[ids[i] - first] = parents[i];
      page.names[ids[i] - first] = names[i];
    }
    return page;
  }
}

function missingFolder(): never {
  throw damagedCatalog('an entry has no folder');
}
