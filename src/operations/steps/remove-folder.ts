import { ifPossible, lstatIfExists } from '../../disk/files';
import { removeEmptyFolder } from '../../disk/modify';
import { type Path, parentOf } from '../../values/paths';
import type { StepPlanner } from '../plan/step-planner';
import { type RemovedFolder, requireAsPlanned, type Stamp, stampAt } from '../stamp';
import { makeFolderAs } from './create';
import type { StepKind } from './step-kind';

/** Removes a folder that is empty. */
export interface RemoveFolderStep extends RemovedFolder {
  readonly kind: 'removeFolder';
  readonly path: Path;
}

export function addRemoveFolder(
  planner: StepPlanner<RemoveFolderStep>,
  path: Path,
): RemoveFolderStep {
  const found = planner.requireRemovable(path, 'remove');
  const { mode, uid, gid } = found.real === undefined ? found : found.stats;
  const step: RemoveFolderStep = {
    kind: 'removeFolder',
    path,
    stamp: found.stamp,
    mode: Number(mode) & 0o7777,
    uid: Number(uid),
    gid: Number(gid),
  };
  planner.add(step);
  planner.fileSystem.remove(path);
  return step;
}

export const removeFolder: StepKind<RemoveFolderStep> = {
  touchedPaths: ({ path }) => [path],
  vacates: true,

  describe: ({ path, stamp }) => ({
    verb: 'remove',
    pastTense: 'removed',
    label: 'rmdir',
    action: `remove ${path}`,
    effect: 'removes',
    subject: path,
    isFolder: true,
    weight: stamp.size,
  }),

  perform(step, { lineage }) {
    requireAsPlanned(step.path, step, lineage);
    removeEmptyFolder(step.path);
  },

  performPermanently({ path }) {
    // The folder stays if something in it could not be erased, which is reported already.
    ifPossible(() => removeEmptyFolder(path));
  },

  rollBack(step, { replacedIdentities }) {
    const { path, mode, stamp } = step;
    if (lstatIfExists(path) || !lstatIfExists(parentOf(path))) {
      return;
    }
    makeFolderAs(path, { mode, reviving: step });
    const replacement = (stampAt(path) as Stamp).identity;
    replacedIdentities.push({ original: stamp.identity, replacement });
  },

  async planUndo({ path, stamp, mode, uid, gid }, undo) {
    if (undo.planner.fileSystem.entryAt(path)?.type === 'dir') {
      return;
    }
    await undo.clear(path);
    undo.reviveFolder(path, { stamp, mode, uid, gid });
  },

  catalogHints: ({ path }, isUncertain) => ({ paths: [{ path, deep: isUncertain }] }),
};
