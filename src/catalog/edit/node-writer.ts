// Changes rows, and the packs with them. `Editor` keeps the totals in step.
import type { Connection } from '../../store/connection';
import { columnsFrom, type Params } from '../../store/statements';
import { toNative } from '../../values/bytes';
import type { Metadata } from '../../values/entry';
import { NODE_COLUMNS, type StoredText, statement } from '../schema/tables';
import { BulkInsert, insertsInto } from './bulk-insert';
import { PackStore } from './pack-store';
import { Repacker } from './repacker';

/** Packing as a scan goes overlaps with its reading, and lets entries be collected young. */
const MAX_WAITING_CHANGES = 2048;

const insertNodes = insertsInto('nodes', NODE_COLUMNS);
const deleteNode = statement((q, $: Params<{ parent: number; name: StoredText }>) =>
  q.deleteFrom('nodes').where('parent', '=', $.parent).where('name', '=', $.name),
);
const deleteNodes = statement((q, $: Params<{ parent: number }>) =>
  q.deleteFrom('nodes').where('parent', '=', $.parent),
);
const deleteFolder = statement((q, $: Params<{ id: number }>) =>
  q.deleteFrom('folders').where('id', '=', $.id),
);
const moveFolder = statement((q, $: Params<{ parent: number; name: StoredText; id: number }>) =>
  q
    .updateTable('folders')
    .set(columnsFrom($, 'parent', 'name'))
    .where('id', '=', $.id),
);
const deleteOmissions = statement((q, $: Params<{ folder: number }>) =>
  q.deleteFrom('omissions').where('folder', '=', $.folder),
);

function runToEnd(steps: Iterator<void>): void {
  let step = steps.next();
  while (!step.done) {
    step = steps.next();
  }
}

export class NodeWriter {
  private readonly inserts: BulkInsert<'nodes', typeof NODE_COLUMNS>;
  private readonly packs: Repacker;

  constructor(private readonly db: Connection) {
    this.inserts = new BulkInsert(db, insertNodes);
    this.packs = new Repacker(new PackStore(db));
  }

  /** The row may not be readable until `flush`. */
  insert(parent: number, name: string, metadata: Metadata): void {
    this.inserts.add(
      parent,
      toNative(name),
      metadata.mode,
      metadata.size,
      metadata.disk,
      metadata.mtime,
      metadata.created,
      metadata.accessed,
      metadata.uid,
      metadata.gid,
      metadata.inode,
      metadata.links,
      metadata.device,
    );
    this.packs.set(parent, name, metadata);
    if (this.packs.waiting >= MAX_WAITING_CHANGES) {
      this.packChanges();
    }
  }

  flush(): void {
    this.inserts.flush();
  }

  /** Brings the packs up to date with the changes so far, if there are any. */
  packChanges(): void {
    if (this.packs.waiting > 0) {
      this.flush();
      runToEnd(this.packs.apply({ moreToCome: true }));
    }
  }

  /** Makes the packs equal to the rows. It yields after each few milliseconds of work. */
  *finish(options: { upgradePacks: boolean }): Generator<void> {
    this.flush();
    yield* this.packs.apply({ moreToCome: false });
    if (options.upgradePacks) {
      yield* this.packs.addMissingColumns();
    }
  }

  delete(parent: number, name: string): void {
    this.flush();
    this.db.run(deleteNode, { parent, name });
    this.packs.set(parent, name, undefined);
  }

  /** The folder's row and all its direct entries. */
  deleteFolder(id: number, hasOmissions: boolean): void {
    this.db.run(deleteNodes, { parent: id });
    this.db.run(deleteFolder, { id });
    this.packs.removeFolder(id);
    if (hasOmissions) {
      this.db.run(deleteOmissions, { folder: id });
    }
  }

  moveFolder(id: number, parent: number, name: string): void {
    this.db.run(moveFolder, { parent, name, id });
  }
}
