// Recognises file system snapshots. Their files share blocks with the live ones, so counting them
// would count the same space twice, and they expire, so a copy in one is no reason to remove
// another.
import { codeOf } from '../values/errors';
import { ancestorsOf, type Path, parentOf } from '../values/paths';
import { ifPossible, lstatIfExists } from './files';
import { requireWritableFolder } from './modify';

/** The top folder of every btrfs subvolume has this inode number. */
export const SUBVOLUME_INODE = 256;

/** Where ZFS, NetApp and Synology show their snapshots, which take no space of their own. */
const SNAPSHOT_VIEWS = /\/(\.zfs\/snapshot|#snapshot|@GMT-[\d.-]+)$/;

/**
 * Where snapshot and backup tools keep versions that they will remove one day. These may be real
 * copies.
 */
const VERSION_STORES = [
  /\/(\.snapshots?|@snapshots|\.snap|\.btrfs-snapshots|\.stversions)$/,
  /\/(@Recently-Snapshot|@sharesnap|~snapshot)$/,
  // The usual names of rsnapshot's levels.
  /\/(hourly|daily|weekly|monthly|yearly|alpha|beta|gamma|delta)\.\d+$/,
  /\/timeshift(-btrfs)?\/snapshots$/,
  /\/(Backups\.backupdb|\.MobileBackups|\.timemachine|System Volume Information)$/,
];

export function isReadOnlyFileSystem(folder: Path): boolean {
  try {
    requireWritableFolder(folder);
    return false;
  } catch (error) {
    return codeOf(error) === 'EROFS';
  }
}

/** On a volume that is read-only as a whole, a snapshot cannot be told from any other subvolume. */
function isReadOnlySubvolume(folder: Path): boolean {
  return isReadOnlyFileSystem(folder) && !isReadOnlyFileSystem(parentOf(folder));
}

/** For the scanner, which has the folder's inode number at hand. */
export function isVolumeSnapshot(folder: Path, inode: number): boolean {
  return SNAPSHOT_VIEWS.test(folder) || (inode === SUBVOLUME_INODE && isReadOnlySubvolume(folder));
}

/** Whether the folder is in a snapshot, or in a tool's store of older versions. */
export function isInVolumeSnapshot(folder: Path): boolean {
  return [folder, ...ancestorsOf(folder)].some((path) => {
    if (VERSION_STORES.some((pattern) => pattern.test(path))) {
      return true;
    }
    return isVolumeSnapshot(path, Number(ifPossible(() => lstatIfExists(path))?.ino));
  });
}
