import { lazy } from '../../values/collections';
import type { Entry, Inode, ListedEntry } from '../../values/entry';
import { linkKeyOf } from '../../values/hard-links';
import type { EntryType } from '../../values/modes';
import type { Path } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import type { Chunk } from '../chunk';
import type { FolderRef } from '../schema/folder-paths';
import type { NodeKey } from '../schema/node-key';
import { nodesAt } from '../schema/nodes';
import { RowBatch, keep, type Selection } from './batch';
import type { Columns } from './columns';

/** The public view of a selection. */
export class SelectionChunk implements Chunk {
  constructor(
    protected readonly columns: Columns,
    private readonly select: () => Selection,
  ) {}

  private get selection(): Selection {
    return this.select();
  }

  get count(): number {
    return this.selection.at.length;
  }

  names(): string[] {
    const { batch, at } = this.selection;
    return at.map((i) => batch.name(i));
  }

  extensions(): string[] {
    const { batch, at } = this.selection;
    return at.map((i) => batch.extension(i));
  }

  paths(): Path[] {
    return this.columns.paths(this.selection);
  }

  types(): EntryType[] {
    const { batch, at } = this.selection;
    return at.map((i) => batch.type(i));
  }

  folderIds(): ArrayLike<number> {
    const { batch, at } = this.selection;
    const { parents } = batch.layout;
    return at.length === batch.count ? parents : at.map((i) => parents[i]);
  }

  sizes(measure: Measure): number[] {
    return this.columns.ownAmounts(this.selection, measure);
  }

  times(field: 'mtime' | 'created' | 'accessed'): (number | null)[] {
    return this.columns.values(this.selection, field);
  }

  owners(): (number | null)[] {
    return this.columns.values(this.selection, 'uid');
  }

  inodes(): Inode[] {
    return this.columns.values(this.selection, 'inode');
  }

  /** Rows are read only for the few files that have several names. */
  linkKeys(): (string | null)[] {
    const { batch, at } = this.selection;
    if (!at.some((i) => batch.isLinked(i))) {
      return new Array(at.length).fill(null);
    }
    const linkedRows = this.columns.rows(keep(this.selection, (i) => batch.isLinked(i)));
    let next = 0;
    return at.map((i) => (batch.isLinked(i) ? linkKeyOf(linkedRows[next++]) : null));
  }

  entries(): Entry[] {
    return this.columns.entries(this.selection);
  }

  listed(): ListedEntry[] {
    return this.columns.listed(this.selection);
  }

  name(index: number): string {
    const { batch, at } = this.selection;
    return batch.name(at[index]);
  }

  folder(index: number): FolderRef {
    const { batch, at } = this.selection;
    return this.columns.folders.get(batch.layout.parents[at[index]]);
  }

  filter(test: (index: number) => boolean): Chunk {
    const kept = keep(this.selection, (_, index) => test(index));
    return new SelectionChunk(this.columns, () => kept);
  }
}

/** Entries from many packs. Their rows are read only if more than their paths is wanted. */
export class SortedChunk extends SelectionChunk {
  constructor(
    columns: Columns,
    private readonly keys: readonly NodeKey[],
  ) {
    super(
      columns,
      lazy(() => new RowBatch(nodesAt(columns.db, keys)).all),
    );
  }

  override get count(): number {
    return this.keys.length;
  }

  override paths(): Path[] {
    return this.keys.map(
      ({ parent, name }) => (this.columns.folders.prefix(parent) + name) as Path,
    );
  }
}
