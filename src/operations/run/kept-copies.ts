// Guards against trashing the last copy. Two paths can show one file in ways that no attribute
// reveals, as through a FUSE mount. The proof comes after the duplicate is trashed: if they were
// one file, the kept copy has gone too, and the command is rolled back.
import { FolderListings } from '../../disk/aliases';
import { Mounts } from '../../disk/mounts';
import { isStillCopyOf } from '../../disk/same-content';
import { GlsError } from '../../values/errors';
import type { Path } from '../../values/paths';
import type { TaskContext } from '../../values/task';
import type { TrashStep } from '../steps/trash';
import { trashedFile } from '../trash/trash-files';

/**
 * Runs after the steps and before the commit. Throws unless each kept copy is still there, and
 * equals its trashed duplicate.
 */
export async function requireKeptCopies(
  steps: readonly TrashStep[],
  keptCopies: ReadonlyMap<Path, Path>,
  { signal, onProgress }: TaskContext,
): Promise<void> {
  const listings = new FolderListings(new Mounts());
  for (const [done, step] of steps.entries()) {
    const kept = keptCopies.get(step.path);
    if (kept === undefined) {
      continue;
    }
    onProgress?.({ action: 'Checking', share: done / steps.length, path: kept });
    if (!listings.has(kept)) {
      throw new GlsError(
        'refused',
        `${kept} is gone, and was the copy to keep in place of ${step.path}`,
        'The two paths may show one file. Nothing was changed; ' +
          'leave one of their folders out of the query.',
      );
    }
    if (!(await isStillCopyOf(trashedFile(step.place.folder, step.name), kept, signal))) {
      throw new GlsError(
        'refused',
        `${kept} is no longer a whole copy of ${step.path}`,
        'Nothing was changed.',
      );
    }
  }
}
