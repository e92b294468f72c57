import type { BigIntStats } from 'node:fs';
import { checksumOf } from '../../disk/content';
import { lstatIfExists, readLink } from '../../disk/files';
import { isLiveFile } from '../../disk/live-files';
import {
  hardLink,
  makeFolder,
  makeSymbolicLink,
  setMode,
  setTimes,
  syncParentFolder,
  timesOf,
  trySetOwner,
} from '../../disk/modify';
import { type WalkedEntry, walkTree } from '../../disk/walk-tree';
import { sumOf } from '../../values/collections';
import { codeOf, GlsError, type Skipped } from '../../values/errors';
import { linkedFileOf, linkKeyOf } from '../../values/hard-links';
import { applyMode, type ModeRule, typeOf } from '../../values/modes';
import { childOf, type Path, rebase, relativeTo } from '../../values/paths';
import { type TaskContext, yieldToEventLoop } from '../../values/task';
import { type Manifest, stampOf } from '../stamp';
import { copyFile } from './copy-file';

export interface CopyTreeOptions extends TaskContext {
  /**
   * The source is going to be erased: nothing may be left out, and the copy is synced and read
   * back.
   */
  readonly moving: boolean;
  /** For regular files. */
  readonly mode?: ModeRule;
}

export interface Copied {
  readonly made: Manifest;
  /** The source as it was read, in the manifest's order. */
  readonly originals: readonly WalkedEntry[];
  /** gls's own files that were in use, and so were left out. */
  readonly skipped: readonly Skipped[];
}

function fileLength(stats: BigIntStats): number {
  return stats.isFile() ? Number(stats.size) : 0;
}

function keepAttributes(path: Path, stats: BigIntStats, rule?: ModeRule): void {
  const owned = trySetOwner(path, Number(stats.uid), Number(stats.gid));
  // Setuid and setgid are dropped from a file whose owner could not be kept.
  const mode = Number(stats.mode) & (owned || stats.isDirectory() ? 0o7777 : 0o1777);
  try {
    if (!stats.isSymbolicLink()) {
      setMode(path, rule && stats.isFile() ? applyMode(rule, mode) : mode);
    }
  } catch (error) {
    // FAT and its like have no modes to set.
    if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error))) {
      throw error;
    }
  }
  setTimes(path, timesOf(stats));
}

async function listOriginals(
  from: Path,
  moving: boolean,
  signal: AbortSignal | undefined,
): Promise<Omit<Copied, 'made'>> {
  const originals: WalkedEntry[] = [];
  const skipped: Skipped[] = [];
  for (const found of walkTree(from)) {
    if (!moving && found.path !== from && isLiveFile(found.path, found.stats)) {
      skipped.push({
        path: found.path,
        reason: "not copied: it is one of gls's own files, and is in use",
      });
    } else if (typeOf(Number(found.stats.mode)) !== 'other') {
      originals.push(found);
    } else if (moving) {
      throw new GlsError(
        'refused',
        `${found.path} is a special file, which a move to another volume would drop`,
      );
    }
    await yieldToEventLoop(signal);
  }
  return { originals, skipped };
}

async function requireReadsBack(
  original: Path,
  copy: Path,
  sha256: string,
  signal: AbortSignal | undefined,
  onChunk: () => void,
): Promise<void> {
  if ((await checksumOf(copy, signal, onChunk)) !== sha256) {
    throw new GlsError('disk', `the copy of ${original} does not read back as it was written`);
  }
}

/** Copies an entry and all below it, keeping modes, times, links and holes. `to` must not exist. */
export async function copyTree(
  from: Path,
  to: Path,
  { moving, mode, signal, onProgress }: CopyTreeOptions,
): Promise<Copied> {
  const { originals, skipped } = await listOriginals(from, moving, signal);
  const total = Math.max(
    1,
    sumOf(originals, ({ stats }) => fileLength(stats)),
  );
  const firstCopies = new Map<string | null, Path>();
  const checksums = new Map<Path, string>();
  const action = moving ? 'Moving' : 'Copying';
  let bytes = 0;
  for (const [entries, { path, stats }] of originals.entries()) {
    const target = rebase(path, from, to);
    const onBytes = (count: number): void => {
      bytes += count;
      onProgress?.({
        action,
        entries: entries + 1,
        bytes,
        share: Math.min(1, bytes / total),
        path,
      });
    };
    const linkKey = linkKeyOf(linkedFileOf(stats));
    const first = firstCopies.get(linkKey);
    if (stats.isDirectory()) {
      makeFolder(target, 0o700);
    } else if (stats.isSymbolicLink()) {
      makeSymbolicLink(readLink(path), target);
    } else if (first !== undefined) {
      hardLink(first, target);
      bytes += Number(stats.size);
    } else {
      const sha256 = await copyFile(path, target, { sync: moving, signal, onBytes });
      checksums.set(target, sha256);
      if (linkKey !== null) {
        firstCopies.set(linkKey, target);
      }
      if (moving) {
        await requireReadsBack(path, target, sha256, signal, () => onBytes(0));
      }
    }
    onBytes(0);
    await yieldToEventLoop(signal);
  }
  // Children first: a folder's time changes as it fills, and its mode may be read-only.
  const made = originals.toReversed().map(({ path, stats }) => {
    const target = rebase(path, from, to);
    finishCopy(target, stats, { moving, mode });
    const stamp = stampOf(lstatIfExists(target) as BigIntStats, checksums.get(target));
    return [relativeTo(from, path), stamp] as const;
  });
  return { made: made.reverse(), originals, skipped };
}

function finishCopy(copy: Path, original: BigIntStats, { moving, mode }: CopyTreeOptions): void {
  if (moving && original.isDirectory()) {
    syncParentFolder(childOf(copy, '.'));
  }
  keepAttributes(copy, original, mode);
}

/** Throws unless the tree that was at `from`, and is now at `now`, is exactly what was copied. */
export function requireUnchanged(originals: readonly WalkedEntry[], from: Path, now: Path): void {
  const before = new Map(originals.map(({ path, stats }) => [path, stats]));
  const changed = (path: Path): GlsError =>
    new GlsError('refused', `${path} changed while it was being moved`);
  for (const { path: current, stats } of walkTree(now)) {
    const path = rebase(current, now, from);
    const old = before.get(path);
    // Parking the top changes its ctime, and that of its other names.
    const sameCtime =
      old?.ctimeNs === stats.ctimeNs || (now !== from && (path === from || stats.nlink > 1));
    if (old?.ino !== stats.ino || old.mode !== stats.mode) {
      throw changed(path);
    }
    if (
      !stats.isDirectory() &&
      (old.size !== stats.size || old.mtimeNs !== stats.mtimeNs || !sameCtime)
    ) {
      throw changed(path);
    }
    before.delete(path);
  }
  const [missing] = before.keys();
  if (missing !== undefined) {
    throw changed(missing);
  }
}
