import { renameWithoutReplacing } from '../../disk/modify';
import { isWithin, type Path, parentOf } from '../../values/paths';
import { refusal } from '../plan/guards';
import type { Source, StepPlanner } from '../plan/step-planner';
import { requireAsPlanned } from '../stamp';
import { removeTrashRecord } from './leaving-trash';
import { acrossVolumes, type MoveAcrossVolumesStep } from './move-across-volumes';
import { describeRelocation, planMoveBack, type Relocation } from './relocation';
import { moveBack } from './rolling-back';
import type { StepKind } from './step-kind';
import type { MoveOptions } from './undo-context';

/** A rename within one volume. */
export interface MoveStep extends Relocation {
  readonly kind: 'move';
}

/** Plans a rename or, where that cannot reach, a move across volumes. */
export function addMove(
  planner: StepPlanner<MoveStep | MoveAcrossVolumesStep>,
  { path: from, strict }: Source,
  to: Path,
  { trashInfo, sha256 }: MoveOptions = {},
): { crossesVolumes: boolean } {
  if (isWithin(to, from)) {
    throw refusal(`cannot move ${from} into itself`);
  }
  const stamp = { ...planner.requireRemovable(from, 'move').stamp, sha256 };
  planner.requireFree(to);
  const { volumes } = planner;
  const crossesVolumes = volumes.topOf(parentOf(from)) !== volumes.topOf(parentOf(to));
  const step: MoveStep = { kind: 'move', from, to, stamp, strict, trashInfo };
  planner.add(crossesVolumes ? acrossVolumes(step) : step);
  planner.fileSystem.move(from, to);
  return { crossesVolumes };
}

export const move: StepKind<MoveStep> = {
  touchedPaths: ({ from, to }) => [from, to],
  vacates: true,
  describe: describeRelocation,

  perform(step, { lineage }) {
    requireAsPlanned(step.from, step, lineage);
    renameWithoutReplacing(step.from, step.to);
  },

  rollBack: (step, context) => moveBack(step, context, { mustBeUnchanged: context.afterCrash }),
  planUndo: (step, undo) => planMoveBack(step, step.stamp, undo),
  tidy: (step, context) => removeTrashRecord(step.from, step, context),

  catalogHints: ({ from, to, stamp }, isUncertain) => ({
    paths: [
      { path: from, deep: isUncertain },
      { path: to, deep: isUncertain },
    ],
    renamed: { from, to, type: stamp.type },
  }),
};
