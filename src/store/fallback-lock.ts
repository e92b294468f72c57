// A process lock that works even where the disk has no room for its file.
//
// A process that cannot make the file takes a lock in memory-backed storage, and then tries the
// file once more. A process that holds the file also takes the lock in memory, if one exists. Each
// takes its own lock before it tries the other's, so they cannot both succeed.

import { existingMemoryFolders, makeMeetingFolder } from '../disk/memory-folders';
import { isOutOfSpace } from '../values/errors';
import type { Path } from '../values/paths';
import { MemoryLock } from './memory-lock';
import { ProcessLock } from './process-lock';

export interface HeldLock {
  release(): void;
}

function lockOnDisk(file: Path): ProcessLock | undefined {
  try {
    return new ProcessLock(file);
  } catch (error) {
    if (isOutOfSpace(error)) {
      return undefined;
    }
    throw error;
  }
}

/**
 * Undefined while another process has it. With no room on the disk or in memory, it excludes
 * nobody.
 */
export function tryLock(file: Path): HeldLock | undefined {
  let onDisk = lockOnDisk(file);
  let inMemory: MemoryLock | undefined;
  const release = (): void => {
    inMemory?.release();
    onDisk?.release();
  };
  const take = (): boolean => {
    if (onDisk && !onDisk.tryTake()) {
      return false;
    }
    const folder = existingMemoryFolders(file)[0] ?? (onDisk ? undefined : makeMeetingFolder(file));
    if (folder === undefined) {
      return true;
    }
    inMemory = MemoryLock.tryTake(folder);
    if (!inMemory) {
      return false;
    }
    if (onDisk) {
      return true;
    }
    onDisk = lockOnDisk(file);
    return onDisk?.tryTake() ?? true;
  };
  let isHeld = false;
  try {
    isHeld = take();
    return isHeld ? { release } : undefined;
  } finally {
    if (!isHeld) {
      release();
    }
  }
}
