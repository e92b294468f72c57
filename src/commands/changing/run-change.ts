import type { Proposal } from '../../core/changes/proposal';
import type { CallWith } from '../framework/call';
import type { PLAN_FLAGS } from '../framework/shared-flags';
import type { Status } from '../framework/status';

/** The way in to `showOrApply` that leaves the code for changing files unloaded until it is run. */
export async function runChange(
  call: CallWith<typeof PLAN_FLAGS>,
  propose: () => Proposal | Promise<Proposal>,
  options?: { isListed: boolean },
): Promise<Status> {
  const { showOrApply } = await import('./proposals');
  return showOrApply(call, propose, options);
}
