// Gives the paths of thousands of folders from all over the catalog. It reads them and their
// ancestors in one statement for each level, links them into a tree, and walks that depth first. So
// each path is made once, and only those along the current branch are held.
import { sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { Params } from '../../store/statements';
import { decodeBytes } from '../../values/bytes';
import { compareText } from '../../values/paths';
import { type FolderRef, folderRef } from './folder-paths';
import { statement, TOP } from './tables';

/** The folders that have one of the names or one of the ids. */
export interface FolderChoice {
  readonly names: readonly string[];
  readonly ids: readonly number[];
}

interface Branch {
  readonly id: number;
  /** Empty until its row has been read. */
  name: string;
  isPicked: boolean;
  firstChild: Branch | undefined;
  nextSibling: Branch | undefined;
}

/** Rows of `folders` as columns, which are far quicker to read than one row at a time. */
const LINK_COLUMNS = [
  sql<string>`json_group_array(id)`.as('ids'),
  sql<string>`json_group_array(parent)`.as('parents'),
  sql<Buffer | null>`cast(group_concat(name, char(0)) as blob)`.as('names'),
] as const;

type LinkColumns = { ids: string; parents: string; names: Buffer | null };

const selectLinksByName = statement((q, $: Params<{ names: string }>) =>
  q
    .selectFrom('folders')
    .select(LINK_COLUMNS)
    .where('name', 'in', sql<string>`(select value from json_each(${$.names}))`),
);
const selectLinksById = statement((q, $: Params<{ ids: string }>) =>
  q
    .selectFrom('folders')
    .select(LINK_COLUMNS)
    .where('id', 'in', sql<number>`(select value from json_each(${$.ids}))`),
);

class PickedTree {
  private readonly branches = new Map<number, Branch>();
  /** The ids of the branches that are known only as a parent. */
  private unread: number[] = [];
  private readonly roots: Branch[] = [];

  constructor(db: Connection, { names, ids }: FolderChoice) {
    this.add(db.all(selectLinksByName, { names: JSON.stringify(names) })[0], true);
    this.add(db.all(selectLinksById, { ids: JSON.stringify(ids) })[0], true);
    while (this.unread.length > 0) {
      const level = JSON.stringify(this.unread);
      this.unread = [];
      this.add(db.all(selectLinksById, { ids: level })[0], false);
    }
  }

  *walk(): Generator<FolderRef> {
    for (const root of this.roots.sort((a, b) => compareText(a.name, b.name))) {
      const waiting: { branch: Branch; parent?: FolderRef }[] = [
        { branch: root, parent: undefined },
      ];
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        const { branch, parent } = next;
        const folder = folderRef(branch.id, parent, branch.name);
        if (branch.isPicked) {
          yield folder;
        }
        for (let child = branch.firstChild; child; child = child.nextSibling) {
          waiting.push({ branch: child, parent: folder });
        }
      }
    }
  }

  private add(columns: LinkColumns, arePicked: boolean): void {
    const ids: number[] = JSON.parse(columns.ids);
    const parents: number[] = JSON.parse(columns.parents);
    const names = columns.names ? decodeBytes(columns.names).split('\0') : [];
    for (let i = 0; i < ids.length; i++) {
      const branch = this.branches.get(ids[i]) ?? this.create(ids[i]);
      if (branch.name === '') {
        branch.name = names[i];
        branch.isPicked = arePicked;
        this.link(branch, parents[i]);
      }
    }
  }

  private link(branch: Branch, parentId: number): void {
    if (parentId === TOP) {
      this.roots.push(branch);
      return;
    }
    let parent = this.branches.get(parentId);
    if (!parent) {
      parent = this.create(parentId);
      this.unread.push(parentId);
    }
    branch.nextSibling = parent.firstChild;
    parent.firstChild = branch;
  }

  private create(id: number): Branch {
    const branch = { id, name: '', isPicked: false, firstChild: undefined, nextSibling: undefined };
    this.branches.set(id, branch);
    return branch;
  }
}

/** Each comes after those above it, even in an outer root. Siblings are in no order. */
export function pickFolders(db: Connection, choice: FolderChoice): Generator<FolderRef> {
  return new PickedTree(db, choice).walk();
}
