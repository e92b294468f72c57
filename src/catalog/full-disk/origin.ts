// The state of the usual catalog when a private one was copied from it. The copy is valid only
// while the usual catalog is still in that state.
import { ifPossible, lstatIfExists } from '../../disk/files';
import { nearestFolder } from '../../disk/room';
import type { Sqlite } from '../../store/sqlite';
import type { Path } from '../../values/paths';

export interface Origin {
  /** The catalog's file or, where the catalog was empty or missing, the nearest folder. */
  readonly path: Path;
  readonly inode: string;
  /**
   * Missing where it may only be the change time, which Node gives on systems that keep no birth
   * time.
   */
  readonly born?: string;
  /** See `fileVersionOf`. */
  readonly fileVersion: string;
  /** See `digestOf`. */
  readonly digest: string;
}

/** Differs after any write, but also after SQLite has merely moved its log into the file. */
export function fileVersionOf(catalog: Path): string {
  const versions = [catalog, `${catalog}-wal`].map((file) => {
    const stats = ifPossible(() => lstatIfExists(file));
    return stats?.size ? `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}` : '';
  });
  return versions.join(' ');
}

const DIGEST = `
  SELECT
    (SELECT group_concat(hex(path) || options || indexed_at) FROM main.roots),
    (SELECT max(id) || ':' || max(time) FROM main.revisions),
    (SELECT max(id) || ':' || count(*) || ':' || total(disk) || ':' ||
      sum(fingerprint % 1000000007) FROM main.folders)`;

/**
 * Differs when the content does, apart from cached hashes. It is '' for a catalog that holds
 * nothing.
 */
export function digestOf(sqlite: Sqlite): string {
  if (sqlite.pragma('main.user_version', { simple: true }) === 0) {
    return '';
  }
  const parts = sqlite.prepare(DIGEST).raw().get() as (string | null)[];
  return parts.join(' ').trim();
}

export function originOf(catalog: Path, fileVersion: string, digest: string): Origin {
  const path = digest === '' ? nearestFolder(catalog) : catalog;
  const stats = lstatIfExists(path);
  const born = stats?.birthtimeNs === stats?.ctimeNs ? undefined : String(stats?.birthtimeNs);
  return { path, inode: String(stats?.ino), born, fileVersion, digest };
}

/** False once the catalog has been deleted or replaced, or its volume exchanged. */
export function isInPlace({ path, inode, born }: Origin): boolean {
  const stats = ifPossible(() => lstatIfExists(path));
  return (
    String(stats?.ino) === inode && (born === undefined || born === String(stats?.birthtimeNs))
  );
}
