import { ifPossible, lstatIfExists, succeeds } from '../../disk/files';
import { requireWritableFolder } from '../../disk/modify';
import type { Mounts } from '../../disk/mounts';
import { type Places, userId, volumeTrashFolders } from '../../disk/places';
import { advice, runCommand } from '../../values/advice';
import { GlsError } from '../../values/errors';
import { ancestorsOf, type Path, parentOf } from '../../values/paths';

export interface TrashPlace {
  readonly folder: Path;
  /** The volume's top, which paths in its records are relative to. The home trash has none. */
  readonly top?: Path;
}

const STICKY = 0o1000n;

function isOwnFolder(path: Path): boolean {
  const stats = ifPossible(() => lstatIfExists(path));
  return stats?.isDirectory() === true && Number(stats.uid) === userId();
}

function isWritable(folder: Path): boolean {
  return succeeds(() => requireWritableFolder(folder));
}

/** Tells which paths a rename can go between, and so which trash serves each. */
export class Volumes {
  private readonly tops = new Map<Path, Path>();
  private readonly trashes = new Map<Path, TrashPlace | undefined>();

  constructor(
    private readonly places: Places,
    readonly mounts: Mounts,
  ) {}

  /**
   * The highest folder that a rename from this one can reach: its mount point, or the top of its
   * subvolume.
   */
  topOf(folder: Path): Path {
    let top = this.tops.get(folder);
    if (top === undefined) {
      const mountPoint = this.mounts.topOf(folder);
      const deviceOf = (path: Path): bigint | undefined =>
        ifPossible(() => lstatIfExists(path))?.dev;
      top = folder;
      for (const above of folder === mountPoint ? [] : ancestorsOf(folder)) {
        const known = this.tops.get(above);
        const device = deviceOf(top);
        if (device !== undefined && device !== deviceOf(above)) {
          break;
        }
        top = known ?? above;
        if (known !== undefined || above === mountPoint) {
          break;
        }
      }
      this.tops.set(folder, top);
    }
    return top;
  }

  /**
   * The trash on the entry's own volume. Trashing never copies, and never falls back on erasing.
   */
  trashFor(path: Path): TrashPlace {
    const top = this.topOf(parentOf(path));
    if (!this.trashes.has(top)) {
      this.trashes.set(
        top,
        top === this.topOf(this.places.trash) ? { folder: this.places.trash } : volumeTrash(top),
      );
    }
    const place = this.trashes.get(top);
    if (place) {
      return place;
    }
    throw new GlsError(
      'refused',
      `cannot trash ${path}: ` +
        `its volume has no trash that you may use, and none can be made in ${top}`,
      advice`Move it to another volume, or erase it for good with ${runCommand('rm --permanent')}.`,
    );
  }

  /** This user's trash folders that exist. */
  existingTrashes(): Path[] {
    const onVolumes = this.mounts.localVolumes
      .map(volumeTrashFolders)
      .flatMap(({ inShared, own }) => [inShared, own]);
    return [...new Set([this.places.trash, ...onVolumes])].filter(isOwnFolder);
  }
}

function volumeTrash(top: Path): TrashPlace | undefined {
  const { shared, inShared, own } = volumeTrashFolders(top);
  const usable = (folder: Path): boolean =>
    ifPossible(() => lstatIfExists(folder)) ? isOwnFolder(folder) : isWritable(parentOf(folder));
  const sharedStats = ifPossible(() => lstatIfExists(shared));
  if (sharedStats?.isDirectory() && sharedStats.mode & STICKY && usable(inShared)) {
    return { folder: inShared, top };
  }
  return usable(own) ? { folder: own, top } : undefined;
}
