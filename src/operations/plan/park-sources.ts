import { ancestorsOf, type Path, parentOf } from '../../values/paths';
import { type Step, vacatedBy } from '../steps/kinds';
import { temporaryIn } from '../steps/temporary-name';

/** A source must not be parked in a folder that a later step moves or removes. */
export function parkSourcesSafely(steps: readonly Step[]): void {
  const vacatedLater = new Set<Path | undefined>();
  for (const step of steps.toReversed()) {
    if (step.kind === 'moveAcrossVolumes') {
      const highest = [...ancestorsOf(step.from)].findLast((folder) => vacatedLater.has(folder));
      if (highest !== undefined) {
        step.parkedSource = temporaryIn(parentOf(highest));
      }
    }
    vacatedLater.add(vacatedBy(step));
  }
}
