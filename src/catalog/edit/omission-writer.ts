import type { Connection } from '../../store/connection';
import { columnsFrom, type Params } from '../../store/statements';
import { isUnread, type Omission } from '../../values/entry';
import type { FolderRef } from '../schema/folder-paths';
import { omissionsIn } from '../schema/omissions';
import { type StoredText, statement, type Tables } from '../schema/tables';
import type { PendingTotals } from './pending-totals';

const deleteOmission = statement((q, $: Params<{ folder: number; name: StoredText }>) =>
  q.deleteFrom('omissions').where('folder', '=', $.folder).where('name', '=', $.name),
);
const insertOmission = statement((q, $: Params<Tables['omissions']>) =>
  q.insertInto('omissions').values(columnsFrom($, 'folder', 'name', 'kind', 'reason')),
);

/** Records what a scan left out of a folder, and counts it in the totals. */
export class OmissionWriter {
  constructor(
    private readonly db: Connection,
    private readonly pendingTotals: PendingTotals,
  ) {}

  /** Replaces the folder's omissions, or only those with the given names. */
  replace(folder: FolderRef, omissions: readonly Omission[], only?: ReadonlySet<string>): void {
    const stored = omissionsIn(this.db, folder.id).filter(({ name }) => only?.has(name) ?? true);
    for (const omission of stored) {
      this.db.run(deleteOmission, { folder: folder.id, name: omission.name });
      this.count(folder, omission, -1);
    }
    for (const omission of omissions) {
      this.db.run(insertOmission, { ...omission, folder: folder.id });
      this.count(folder, omission, 1);
    }
  }

  private count(folder: FolderRef, { kind }: Omission, sign: 1 | -1): void {
    const pending = this.pendingTotals.of(folder);
    pending.omitted += sign;
    if (isUnread(kind)) {
      pending.unread += sign;
    }
  }
}
