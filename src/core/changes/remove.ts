import { resolveFully } from '../../disk/resolve';
import { planRemoval } from '../../operations/plan/plan-removal';
import type { ChangeContext, Proposal } from './proposal';
import { proposeForSources, refuseVagueSources, type Sources } from './sources';
import { type PathRequest, resolvePath } from './typed-paths';

export interface RemoveRequest {
  readonly sources: Sources;
  readonly recursive?: boolean;
  /** Erase instead of trashing. */
  readonly permanent?: boolean;
  /** Parents that are left empty go too, up to but not including this folder. */
  readonly prune?: PathRequest;
}

export async function proposeRemove(
  context: ChangeContext,
  { sources, recursive, permanent, prune }: RemoveRequest,
): Promise<Proposal> {
  refuseVagueSources(sources);
  const boundary = prune && resolveFully(resolvePath(context, prune), '.');
  return proposeForSources(context, sources, (planner, chosen) =>
    planRemoval(planner, chosen.sources, { recursive, permanent, prune: boundary }),
  );
}
