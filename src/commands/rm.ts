import { resolveFully } from '../disk/resolve';
import { refuseVagueSource } from '../operations/plan/guards';
import { planRemoval } from '../operations/plan/plan-removal';
import type { Plan } from '../operations/plan/planner';
import { carryOut, plannerFor } from './changing/carry-out';
import { gatherSources } from './changing/gather-sources';
import type { Run } from './framework/command';
import { pathOperand } from './framework/operands';
import { nothingFound } from './listing/nothing-found';

export const run: Run = async (call) => {
  const { flags } = call;
  for (const { text } of call.operands) refuseVagueSource(text);
  const boundary = flags.operand('prune');
  const prune = boundary && pathOperand(call, boundary);
  const planner = plannerFor(call);
  const { sources, sweeping, fruitless, again } = await gatherSources(call, planner, call.operands);
  if (fruitless) return nothingFound(call, fruitless);
  const options = {
    recursive: flags.has('recursive'),
    permanent: flags.has('permanent'),
    prune: prune && resolveFully(prune, prune),
  };
  const recheck = async (): Promise<Plan> => {
    const later = plannerFor(call);
    return planRemoval(later, (await again?.(later)) ?? [], options);
  };
  return carryOut(call, await planRemoval(planner, sources, options), {
    ask: sweeping,
    recheck: again && !flags.has('yes') ? recheck : undefined,
  });
};
