import type { FolderRef } from '../catalog/folder-paths';
import type { Selection } from '../catalog/search/batch';
import { Search } from '../catalog/search/search';
import { TOP } from '../catalog/tables';
import { narrow, type Query, within } from '../query/query';
import type { TimeLimit } from '../query/time-limit';
import type { Connection } from '../store/connection';
import type { Path } from '../values/paths';

/** A folder that is an ancestor of a match. */
export interface Branch {
  /** Its own entries that match. */
  readonly matches: Selection[];
  /** The names of its subfolders that hold a match. */
  readonly subfolders: Map<string, Branch>;
}

/** A query's matches, arranged under their ancestors, for `tree --where` and the browser's filter. */
export class MatchTree {
  count = 0;
  private readonly branches = new Map<number, Branch>();
  private readonly search: Search;

  /** Without `folder`, the whole catalog is searched. */
  constructor(db: Connection, query: Query, folder: Path | undefined, timeLimit?: TimeLimit) {
    this.search = new Search(db, folder === undefined ? query : narrow(query, within(folder)), timeLimit);
  }

  /** Does the search, a small step for each value. The tree can be read between steps. */
  *grow(): Generator<void> {
    for (const step of this.search.steps()) {
      for (const selection of step) this.add(selection);
      yield;
    }
  }

  branch(folderId: number): Branch | undefined {
    return this.branches.get(folderId);
  }

  private add(selection: Selection): void {
    const { batch, at } = selection;
    const { parents } = batch.layout;
    for (let from = 0, to = 0; from < at.length; from = to) {
      const parent = parents[at[from]];
      while (to < at.length && parents[at[to]] === parent) to++;
      if (parent !== TOP)
        this.branchOf(this.search.columns.folders.get(parent)).matches.push({ batch, at: at.slice(from, to) });
    }
    this.count += at.length;
  }

  private branchOf(folder: FolderRef): Branch {
    const made: FolderRef[] = [];
    for (let above: FolderRef | undefined = folder; above && !this.branches.has(above.id); above = above.parent)
      made.push(above);
    for (const { id, parent, name } of made.reverse()) {
      const branch: Branch = { matches: [], subfolders: new Map() };
      this.branches.set(id, branch);
      if (parent) this.branches.get(parent.id)?.subfolders.set(name, branch);
    }
    return this.branches.get(folder.id) as Branch;
  }
}

/** The names in a branch that match or hold a match. */
export function namesIn({ matches, subfolders }: Branch): Set<string> {
  const names = new Set(subfolders.keys());
  for (const { batch, at } of matches) for (const i of at) names.add(batch.name(i));
  return names;
}

/** The branch and all below it. */
export function* branchesFrom(top: Branch): Generator<Branch> {
  const waiting = [top];
  for (let branch = waiting.pop(); branch; branch = waiting.pop()) {
    yield branch;
    for (const subfolder of branch.subfolders.values()) waiting.push(subfolder);
  }
}
