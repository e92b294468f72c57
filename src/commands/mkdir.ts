import { planFolders } from '../operations/plan/plan-creation';
import { applyMode, parseMode } from '../values/modes';
import { carryOut, plannerFor } from './changing/carry-out';
import type { Run } from './framework/command';
import { pathOperand } from './framework/operands';

export const run: Run = (call) => {
  const mode = call.flags.text('mode');
  const options = {
    parents: call.flags.has('parents'),
    mode: mode === undefined ? undefined : applyMode(parseMode(mode), 0o777),
  };
  const paths = call.operands.map((operand) => pathOperand(call, operand));
  return carryOut(call, planFolders(plannerFor(call), paths, options), { ask: false });
};
