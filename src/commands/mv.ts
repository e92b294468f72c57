import { refuseVagueSource } from '../operations/plan/guards';
import { planMove } from '../operations/plan/plan-transfer';
import { carryOut, plannerFor } from './changing/carry-out';
import { splitDestination } from './changing/destination';
import { gatherSources } from './changing/gather-sources';
import type { Run } from './framework/command';
import { nothingFound } from './listing/nothing-found';

export const run: Run = async (call) => {
  const { words, destination } = splitDestination(call);
  for (const { text } of words) refuseVagueSource(text);
  const planner = plannerFor(call);
  const { sources, sweeping, fruitless } = await gatherSources(call, planner, words);
  if (fruitless) return nothingFound(call, fruitless);
  const mustBeFolder = sweeping || sources.length + planner.skipped.length > 1;
  return carryOut(call, await planMove(planner, sources, { ...destination, mustBeFolder }), { ask: sweeping });
};
