import { planTouch } from '../operations/plan/plan-creation';
import { carryOut, plannerFor } from './changing/carry-out';
import { gatherSources } from './changing/gather-sources';
import type { Run } from './framework/command';
import { nothingFound } from './listing/nothing-found';

export const run: Run = async (call) => {
  const planner = plannerFor(call);
  const { sources, sweeping, fruitless } = await gatherSources(call, planner, call.operands);
  if (fruitless) return nothingFound(call, fruitless);
  return carryOut(
    call,
    planTouch(
      planner,
      sources.map(({ path }) => path),
    ),
    { ask: sweeping },
  );
};
