// The table of the kinds of step. To add one, write its file and give it a line here.
import type { Path } from '../../values/paths';
import { create } from './create';
import { erase } from './erase';
import { move } from './move';
import { moveAcrossVolumes } from './move-across-volumes';
import { removeFolder } from './remove-folder';
import { setTimes } from './set-times';
import type { StepDescription, StepKind } from './step-kind';
import { type TrashStep, trash } from './trash';

/** Each key is the `kind` of that entry's steps, which `kindOf` makes the compiler check. */
const KINDS = {
  create,
  erase,
  move,
  moveAcrossVolumes,
  removeFolder,
  setTimes,
  trash,
};

type StepsByKind = {
  [Name in keyof typeof KINDS]: Parameters<(typeof KINDS)[Name]['describe']>[0];
};

export type Step = StepsByKind[keyof StepsByKind];

export function kindOf(step: Step): StepKind<Step> {
  const checked: { [Name in keyof StepsByKind]: StepKind<StepsByKind[Name] & { kind: Name }> } =
    KINDS;
  return checked[step.kind] as StepKind<Step>;
}

export function isKnownKind(name: string): boolean {
  return Object.hasOwn(KINDS, name);
}

export function describeStep(step: Step): StepDescription {
  return kindOf(step).describe(step);
}

export function touchedPaths(step: Step): readonly Path[] {
  return kindOf(step).touchedPaths(step);
}

/** The entry that the step acts on, or makes. */
export function subjectOf(step: Step): Path {
  return kindOf(step).touchedPaths(step)[0];
}

/** The path at which the step leaves nothing, if there is one. */
export function vacatedBy(step: Step): Path | undefined {
  return kindOf(step).vacates ? subjectOf(step) : undefined;
}

export function isTrashStep(step: Step): step is TrashStep {
  return step.kind === 'trash';
}
