import { codeOf } from '../../values/errors';
import type { Step } from '../steps/kinds';
import { acrossVolumes } from '../steps/move-across-volumes';

/**
 * Some file systems refuse a rename although both ends are on one device. After such a failure,
 * gives the steps to try instead. One that refuses a folder will refuse every folder.
 */
export function withoutRefusedRenames(
  steps: readonly Step[],
  failed: Step | undefined,
  error: unknown,
): Step[] | undefined {
  if (codeOf(error) !== 'EXDEV' || failed?.kind !== 'move') {
    return undefined;
  }
  return steps.map((step) => {
    if (step.kind !== 'move') {
      return step;
    }
    const areBothFolders = step.stamp.type === 'dir' && failed.stamp.type === 'dir';
    return step === failed || areBothFolders ? acrossVolumes(step) : step;
  });
}
