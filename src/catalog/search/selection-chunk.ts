import { lazy } from '../../values/collections';
import type { Entry, Inode, ListedEntry } from '../../values/entry';
import { linkKeyOf } from '../../values/hard-links';
import type { EntryType } from '../../values/modes';
import type { Path } from '../../values/paths';
import type { Measure } from '../../values/sizes';
import type { Chunk } from '../chunk';
import type { FolderRef } from '../schema/folder-paths';
import { nodesAt } from '../schema/nodes';
import { RowBatch, type Selection } from './batch';
import type { Columns } from './columns';
import { keysOf, type Stretch } from './order/match-list';
import { keep } from './selections';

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
    return batch.parentsAt(at);
  }

  sizes(measure: Measure): Float64Array {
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
    if (!batch.layout.hasLinked) {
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
    private readonly stretch: Stretch,
  ) {
    super(
      columns,
      lazy(() => new RowBatch(nodesAt(columns.db, keysOf(stretch))).all),
    );
  }

  override get count(): number {
    return this.stretch.indexes.length;
  }

  /** Each step misses the processor's cache, and a short loop lets it wait for several at once. */
  override paths(): Path[] {
    const { matches, indexes } = this.stretch;
    const list = Array.from(indexes);
    const parents = list.map((index) => matches.parent(index));
    const names = list.map((index) => matches.storedName(index));
    const prefixes = parents.map((parent) => this.columns.folders.prefix(parent));
    return names.map((name, n) => (prefixes[n] + name) as Path);
  }
}
