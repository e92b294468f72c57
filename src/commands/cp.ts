import { leadsToFolder, readNames } from '../disk/files';
import { endsInDots } from '../operations/plan/guards';
import { planCopy } from '../operations/plan/plan-transfer';
import { parseMode } from '../values/modes';
import { childOf, topmost } from '../values/paths';
import { carryOut, plannerFor } from './changing/carry-out';
import { splitDestination } from './changing/destination';
import { gatherSources } from './changing/gather-sources';
import { type Run, shellOperand } from './framework/command';
import { pathOperand } from './framework/operands';
import { nothingFound } from './listing/nothing-found';

export const run: Run = async (call) => {
  const { words, destination } = splitDestination(call);
  const mode = call.flags.text('mode');
  const options = { recursive: call.flags.has('recursive'), mode: mode === undefined ? undefined : parseMode(mode) };
  // As with the Unix command, `cp -r a/. b` copies what is in `a`, not `a` itself.
  const spread = words.flatMap((word) => {
    if (!options.recursive || !endsInDots(word.text) || !leadsToFolder(destination.path)) return word;
    const folder = pathOperand(call, word);
    return readNames(folder).map((name) => shellOperand(childOf(folder, name)));
  });
  const planner = plannerFor(call);
  const { sources, sweeping, fruitless } = await gatherSources(call, planner, spread);
  if (fruitless) return nothingFound(call, fruitless);
  const mustBeFolder = sweeping || sources.length + planner.skipped.length > 1;
  const plan = await planCopy(
    planner,
    sweeping ? topmost(sources, ({ path }) => path) : sources,
    { ...destination, mustBeFolder },
    options,
  );
  return carryOut(call, plan, { ask: sweeping });
};
