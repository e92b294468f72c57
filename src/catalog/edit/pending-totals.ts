import { type RawBuilder, sql } from 'kysely';
import type { Connection } from '../../store/connection';
import type { Params } from '../../store/statements';
import { toNative } from '../../values/bytes';
import { getOrCreateList } from '../../values/collections';
import { type FolderRef, folderRef } from '../schema/folder-paths';
import { type Marks, statement, TOP, type Totals } from '../schema/tables';
import { BulkInsert, insertsInto } from './bulk-insert';

/** What is still to be written for one folder. Its totals are changes, not values. */
export interface Pending extends Totals {
  readonly folder: FolderRef;
  hasRow: boolean;
  marks: Partial<Marks> | undefined;
}

const COLUMNS = [
  'id',
  'parent',
  'name',
  'size',
  'disk',
  'items',
  'linked',
  'unread',
  'omitted',
  'mounted',
  'fingerprint',
  'times_hash',
] as const;

/** Totals are added; a mark that is null stays as it is. */
type FolderUpdate = Totals & Record<keyof Marks, number | null> & { id: number };

const MARKS_AS_THEY_ARE = { mounted: null, fingerprint: null, times_hash: null };

const updateFolder = statement((q, $: Params<FolderUpdate>) => {
  const plus = (column: keyof Totals): RawBuilder<number> => sql`${sql.ref(column)} + ${$[column]}`;
  const unlessNull = (column: keyof Marks): RawBuilder<number> =>
    sql`coalesce(${$[column]}, ${sql.ref(column)})`;
  return q
    .updateTable('folders')
    .set({ size: plus('size'), disk: plus('disk'), items: plus('items') })
    .set({ linked: plus('linked'), unread: plus('unread'), omitted: plus('omitted') })
    .set({
      mounted: unlessNull('mounted'),
      fingerprint: unlessNull('fingerprint'),
      times_hash: unlessNull('times_hash'),
    })
    .where('id', '=', $.id);
});
const insertFolders = insertsInto('folders', COLUMNS);
const selectLastId = statement((q) =>
  q.selectFrom('sqlite_sequence').select('seq').where('name', '=', 'folders'),
);

export function addTotals(into: Totals, from: Totals, sign: 1 | -1): void {
  into.size += sign * from.size;
  into.disk += sign * from.disk;
  into.items += sign * from.items;
  into.linked += sign * from.linked;
  into.unread += sign * from.unread;
  into.omitted += sign * from.omitted;
}

function changesTotals({ size, disk, items, linked, unread, omitted }: Totals): boolean {
  return size !== 0 || disk !== 0 || items !== 0 || linked !== 0 || unread !== 0 || omitted !== 0;
}

/** Gathers changes to folders' totals, and carries them up to the roots in one pass. */
export class PendingTotals {
  /** Folders from this id up were made in this transaction. */
  readonly firstNewId: number;
  private nextId: number;
  private pending = new Map<number, Pending>();

  constructor(private readonly db: Connection) {
    this.firstNewId = (db.get(selectLastId)?.seq ?? 0) + 1;
    this.nextId = this.firstNewId;
  }

  get size(): number {
    return this.pending.size;
  }

  of(folder: FolderRef): Pending {
    let pending = this.pending.get(folder.id);
    if (!pending) {
      pending = {
        folder,
        size: 0,
        disk: 0,
        items: 0,
        linked: 0,
        unread: 0,
        omitted: 0,
        hasRow: true,
        marks: undefined,
      };
      this.pending.set(folder.id, pending);
    }
    return pending;
  }

  /** The folder has no row until the next flush. */
  create(parent: FolderRef | undefined, name: string): FolderRef {
    const folder = folderRef(this.nextId++, parent, name);
    this.of(folder).hasRow = false;
    return folder;
  }

  flush(): void {
    if (this.pending.size === 0) {
      return;
    }
    this.carryUp();
    const inserts = new BulkInsert(this.db, insertFolders);
    for (const change of this.pending.values()) {
      const { folder, marks } = change;
      if (!change.hasRow) {
        const { size, disk, items, linked, unread, omitted } = change;
        const { mounted = 0, fingerprint = 0, times_hash = 0 } = marks ?? {};
        inserts.add(
          folder.id,
          folder.parent?.id ?? TOP,
          toNative(folder.name),
          size,
          disk,
          items,
          linked,
          unread,
          omitted,
          mounted,
          fingerprint,
          times_hash,
        );
      } else if (marks || changesTotals(change)) {
        this.db.run(updateFolder, { ...change, ...MARKS_AS_THEY_ARE, ...marks, id: folder.id });
      }
    }
    inserts.flush();
    // Not `clear`, after which V8 would keep the old entries until its next full collection.
    this.pending = new Map();
  }

  private carryUp(): void {
    const byDepth = new Map<number, Pending[]>();
    let deepest = 0;
    for (const change of this.pending.values()) {
      getOrCreateList(byDepth, change.folder.depth).push(change);
      deepest = Math.max(deepest, change.folder.depth);
    }
    for (let depth = deepest; depth > 0; depth--) {
      for (const change of byDepth.get(depth)?.filter(changesTotals) ?? []) {
        const parent = change.folder.parent as FolderRef;
        if (!this.pending.has(parent.id)) {
          getOrCreateList(byDepth, depth - 1).push(this.of(parent));
        }
        addTotals(this.of(parent), change, 1);
      }
    }
  }
}
