import { SUBVOLUME_INODE } from '../../disk/volume-snapshots';
import type { Connection } from '../../store/connection';
import type { Entry } from '../../values/entry';
import { FolderPaths } from './folder-paths';
import { entryOf } from './nodes';
import { statement } from './tables';

const selectByInode = statement((q) =>
  q.selectFrom('nodes').selectAll().where('inode', '=', SUBVOLUME_INODE),
);

/**
 * The folders that are the top of a subvolume, if they are on btrfs. It reads the whole catalog.
 */
export function possibleSubvolumes(db: Connection): Entry[] {
  const paths = new FolderPaths(db);
  return db
    .all(selectByInode)
    .map((node) => entryOf(db, node, paths.prefix(node.parent)))
    .filter(({ type }) => type === 'dir');
}
