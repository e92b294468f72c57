// The mount table, and what follows from it: which mount holds a path, under which other paths a
// bind mount shows it, and which mounts a scan leaves out so that nothing is counted twice.
import fs from 'node:fs';
import { decodeBytes } from '../values/bytes';
import { ancestorsOf, isBelow, isWithin, type Path, rebase } from '../values/paths';
import { ifPossible, lstatIfExists } from './files';
import { resolveFully } from './resolve';

export interface Mount {
  readonly point: Path;
  readonly type: string;
  readonly device: string;
  /** Which folder of the file system is shown at `point`: not `/` for a bind mount. */
  readonly shows: Path;
  /** The folders that an overlay is made of, as they were written when it was mounted. */
  readonly layers?: readonly string[];
}

function typesNamed(...alternatives: string[]): RegExp {
  return new RegExp(`^(${alternatives.join('|')})$`);
}

const KERNEL = typesNamed(
  'proc|sysfs|devtmpfs|devpts|devfs|cgroup2?|securityfs|debugfs|tracefs|configfs|pstore',
  'bpf|mqueue|hugetlbfs|fusectl|binfmt_misc|efivarfs|selinuxfs|nsfs|rpc_pipefs|nfsd',
  'autofs',
);
const NETWORK =
  /^(nfs4?|cifs|smb3|smbfs|afpfs|webdav|ncpfs|9p|afs|ceph|glusterfs|lustre|gpfs|coda|davfs)$/;
// `fuseblk` is missing on purpose: it is how local NTFS and exFAT disks are mounted.
const FUSE = /^(fuse|fuse\..*|macfuse|osxfuse)$/;

/** Besides FUSE and network mounts, these show files that another file system holds. */
const STACKED = /^(overlay|aufs|ecryptfs|virtiofs|vboxsf|drvfs|nullfs|unionfs)$/;

const SKIPPED_FAMILIES = [
  { family: 'kernel', types: KERNEL },
  { family: 'network', types: NETWORK },
  { family: 'FUSE', types: FUSE },
];

function reasonToSkip({ type }: Mount): string | undefined {
  const skipped = SKIPPED_FAMILIES.find(({ types }) => types.test(type));
  return skipped && `a ${skipped.family} mount (${type})`;
}

function unescapeOctal(field: string): Path {
  return field.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(Number.parseInt(octal, 8)),
  ) as Path;
}

function layersIn(options: string): string[] {
  return options.split(',').flatMap((option) => {
    const folders = /^(?:lowerdir\+?|datadir\+|upperdir)=(.*)$/s.exec(unescapeOctal(option))?.[1];
    const escaped = folders?.split(/(?<!\\):+/) ?? [];
    return escaped.map((folder) => folder.replace(/\\(.)/gs, '$1'));
  });
}

export function parseMountInfo(text: string): Mount[] {
  return text.split('\n').flatMap((line) => {
    const fields = line.split(' ');
    if (fields.length < 9) {
      return [];
    }
    const [type, , options = ''] = fields.slice(fields.indexOf('-', 6) + 1);
    const mount = {
      device: fields[2],
      shows: unescapeOctal(fields[3]),
      point: unescapeOctal(fields[4]),
      type,
    };
    return type === 'overlay' ? { ...mount, layers: layersIn(options) } : mount;
  });
}

/** A relative layer could be anywhere, since the table does not say where `mount` was run. */
function mayHaveLayerIn({ layers = [] }: Mount, root: Path): boolean {
  return layers.some(
    (layer) => !layer.startsWith('/') || isWithin(resolveFully(root, layer), root),
  );
}

function reasonToSkipInScan(mount: Mount, root: Path, oneFileSystem: boolean): string | undefined {
  const byType = reasonToSkip(mount);
  if (byType) {
    return byType;
  }
  if (oneFileSystem) {
    return 'on another file system';
  }
  return mayHaveLayerIn(mount, root) ? 'an overlay of other folders' : undefined;
}

/** The output of `mount` on macOS and the BSDs. */
export function parseMountCommand(text: string): Mount[] {
  return [...text.matchAll(/^.+? on (\/.*) \((\w+)[,)]/gm)].map(([, point, type]) => ({
    point: point as Path,
    type,
    device: point,
    shows: '/' as Path,
  }));
}

function readMountTable(): Mount[] {
  const info = ifPossible(() => fs.readFileSync('/proc/self/mountinfo'));
  if (info) {
    return parseMountInfo(decodeBytes(info));
  }
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  return parseMountCommand(spawnSync('/sbin/mount', { encoding: 'utf8' }).stdout ?? '');
}

function areAliases(a: Path, b: Path): boolean {
  const [first, second] = [a, b].map((path) => ifPossible(() => lstatIfExists(path)));
  return (
    a !== b &&
    first?.isDirectory() === true &&
    first.dev === second?.dev &&
    first.ino === second.ino
  );
}

/** What is mounted where, as it was when the object was made. */
export class Mounts {
  private readonly byPoint: Map<Path, Mount>;

  constructor(table: readonly Mount[] = readMountTable()) {
    // A later mount hides an earlier one at the same point.
    this.byPoint = new Map(table.map((mount) => [mount.point, mount]));
  }

  get points(): Path[] {
    return [...this.byPoint.keys()];
  }

  /** The mount points that can hold users' files. */
  get volumes(): Path[] {
    return [...this.byPoint.values()]
      .filter(({ type }) => !KERNEL.test(type))
      .map(({ point }) => point);
  }

  /** The volumes that hold some of the folder: its own, and those mounted below it. */
  volumesOf(folder: Path): Path[] {
    const below = this.below(folder).filter(({ type }) => !KERNEL.test(type));
    return [this.topOf(folder), ...below.map(({ point }) => point)];
  }

  get localVolumes(): Path[] {
    return [...this.byPoint.values()]
      .filter((mount) => !reasonToSkip(mount))
      .map(({ point }) => point);
  }

  /** An automounter's placeholder is what remains when the volume itself has gone. */
  isMounted(path: Path): boolean {
    return (this.byPoint.get(path)?.type ?? 'autofs') !== 'autofs';
  }

  /** The mount point at or above the path. */
  topOf(path: Path): Path {
    if (this.byPoint.has(path)) {
      return path;
    }
    for (const above of ancestorsOf(path)) {
      if (this.byPoint.has(above)) {
        return above;
      }
    }
    return '/' as Path;
  }

  /**
   * The same for all paths on one file system, whichever of its mounts or subvolumes they are in.
   */
  deviceOf(path: Path): string | undefined {
    return this.byPoint.get(this.topOf(path))?.device;
  }

  typeOf(path: Path): string | undefined {
    return this.byPoint.get(this.topOf(path))?.type;
  }

  /** Whether the path is in a mount whose files may also be reached through another. */
  isInView(path: Path): boolean {
    const type = this.typeOf(path) ?? '';
    return STACKED.test(type) || FUSE.test(type) || NETWORK.test(type);
  }

  /** The path, and every other under which a bind mount shows the same entry. */
  aliasesOf(path: Path): Path[] {
    const own = this.byPoint.get(this.topOf(path));
    if (!own) {
      return [path];
    }
    const inFileSystem = rebase(path, own.point, own.shows);
    const showing = [...this.byPoint.values()].filter(
      ({ device, shows }) => device === own.device && isWithin(inFileSystem, shows),
    );
    return showing.flatMap(({ shows, point }) => {
      const alias = rebase(inFileSystem, shows, point);
      const isCovered = this.topOf(alias) !== point;
      return isCovered ? [] : alias;
    });
  }

  below(folder: Path): Mount[] {
    return [...this.byPoint.values()].filter(({ point }) => isBelow(point, folder));
  }

  /** The folders that a scan from `root` must not enter, each with the reason. */
  skipsBelow(root: Path, oneFileSystem: boolean): Map<Path, string> {
    const skips = new Map<Path, string>();
    const own = this.byPoint.get(this.topOf(root));
    const entered: Mount[] = own
      ? [{ ...own, point: root, shows: rebase(root, own.point, own.shows) }]
      : [];
    for (const mount of this.below(root)) {
      const reason = reasonToSkipInScan(mount, root, oneFileSystem);
      if (reason) {
        skips.set(mount.point, reason);
      } else {
        for (const [second, first] of repeats(mount, entered)) {
          skips.set(second, `mounted twice; counted at ${first}`);
        }
      }
      if (!skips.has(mount.point)) {
        entered.push(mount);
      }
    }
    const macData = '/System/Volumes/Data' as Path;
    if (process.platform === 'darwin' && root === '/') {
      skips.set(macData, 'mounted twice; counted at /');
    }
    return skips;
  }
}

/** Folders that `mount` shows a second time, each with where an earlier mount shows it. */
function repeats(mount: Mount, earlier: readonly Mount[]): [Path, Path][] {
  return earlier
    .filter(({ device }) => device === mount.device)
    .flatMap((other): [Path, Path][] => {
      if (isWithin(mount.shows, other.shows)) {
        return [[mount.point, rebase(mount.shows, other.shows, other.point)]];
      }
      if (isWithin(other.shows, mount.shows)) {
        return [[rebase(other.shows, mount.shows, mount.point), other.point]];
      }
      return [];
    })
    .filter(([second, first]) => areAliases(second, first));
}
