import type { BigIntStats } from 'node:fs';
import { lstatIfExists } from '../disk/files';
import { birthTimesAreReal } from '../disk/metadata';
import { timesOf } from '../disk/modify';
import { GlsError } from '../values/errors';
import { type EntryType, typeOf } from '../values/modes';
import { childOf, type Path } from '../values/paths';

/**
 * Enough about an entry to tell later whether it is the same one, unchanged. Stored in the journal.
 */
export interface Stamp {
  readonly type: EntryType;
  /** Without the device's number, which can change at a restart. */
  readonly identity: string;
  readonly size: number;
  /** In microseconds. */
  readonly mtime: number;
  /** Of a file whose bytes gls wrote or backed up. */
  readonly sha256?: string;
}

/**
 * The stamp of each entry of a tree, by its path below the top, which is ''. The top comes first.
 */
export type Manifest = readonly (readonly [string, Stamp])[];

export function manifestPath(top: Path, below: string): Path {
  return below === '' ? top : childOf(top, below);
}

export function stampOf(stats: BigIntStats, sha256?: string): Stamp {
  // Inode numbers are reused. A file's size and time reveal that, but a folder's follow its
  // content, so its identity includes its birth time.
  const birth = stats.isDirectory() && birthTimesAreReal() ? `:${stats.birthtimeNs}` : '';
  return {
    type: typeOf(Number(stats.mode)),
    identity: `${stats.ino}${birth}`,
    size: Number(stats.size),
    mtime: timesOf(stats).mtime,
    sha256,
  };
}

/** An identity and every later one that gls gave the same entry. */
export type Lineage = (identity: string) => readonly string[];

/** gls made an entry anew in place of another, as a move across volumes does. */
export interface ReplacedIdentity {
  readonly original: string;
  readonly replacement: string;
}

/** What a step expects to find when its turn comes. */
export interface Expectation {
  /** What the plan saw. The step fails if another entry is there by then. */
  readonly stamp: Stamp;
  /** It also fails if the entry has changed. */
  readonly strict?: boolean;
}

export function stampAt(path: Path): Stamp | undefined {
  const stats = lstatIfExists(path);
  return stats && stampOf(stats);
}

export function isEntryAt(path: Path, stamp: Stamp, lineage: Lineage): boolean {
  return isSameEntry(stamp, stampAt(path), lineage);
}

export function isSameEntry(then: Stamp, now: Stamp | undefined, lineage: Lineage): now is Stamp {
  return (
    then.type === now?.type &&
    (then.identity === now.identity || lineage(then.identity).includes(now.identity))
  );
}

/**
 * How the entry differs, as words that follow its path. A folder's own size and time follow its
 * content, so they do not count.
 */
export function differenceFrom(
  then: Stamp,
  now: Stamp | undefined,
  lineage: Lineage,
): string | undefined {
  if (!now) {
    return 'is gone';
  }
  if (!isSameEntry(then, now, lineage)) {
    return 'has been replaced';
  }
  return then.type !== 'dir' && (then.size !== now.size || then.mtime !== now.mtime)
    ? 'has changed'
    : undefined;
}

/** Whether something is still at each of the manifest's paths, changed or not. */
export function isAllThere(top: Path, manifest: Manifest): boolean {
  return manifest.every(([below]) => lstatIfExists(manifestPath(top, below)));
}

export function requireAsPlanned(
  path: Path,
  { stamp, strict }: Expectation,
  lineage: Lineage,
): void {
  const now = stampAt(path);
  const reason =
    !strict && isSameEntry(stamp, now, lineage) ? undefined : differenceFrom(stamp, now, lineage);
  if (reason) {
    throw new GlsError('refused', `${path} ${reason} since the command was planned`);
  }
}

/** All that is needed to make an empty folder again. */
export interface RemovedFolder {
  readonly stamp: Stamp;
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}
