import { ifPossible, inspect } from '../disk/files';
import type { Places } from '../disk/places';
import { ProcessLock } from '../store/process-lock';
import { GlsError } from '../values/errors';
import type { Path } from '../values/paths';
import { pause } from '../values/work';

const lockFile = ({ catalog }: Places): Path => `${catalog}-watch` as Path;

/** Held for as long as a watcher runs, so that there is one for each catalog. */
export async function takeWatcherLock(places: Places): Promise<ProcessLock> {
  const lock = new ProcessLock(lockFile(places));
  // `status` holds it for an instant when it looks.
  for (let tries = 0; tries < 10; tries++) {
    if (lock.tryTake()) return lock;
    await pause(30);
  }
  lock.release();
  throw new GlsError('refused', 'a watcher is already running for this catalog');
}

export function isWatcherRunning(places: Places): boolean {
  if (!ifPossible(() => inspect(lockFile(places)))) return false;
  const lock = new ProcessLock(lockFile(places));
  try {
    return !lock.tryTake();
  } finally {
    lock.release();
  }
}
