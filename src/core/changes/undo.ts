import { type Journal, withJournal } from '../../operations/journal/journal';
import { commandToUndo, planUndo } from '../../operations/plan/plan-undo';
import { Planner } from '../../operations/plan/planner';
import { type ChangeContext, type Proposal, proposalOf } from './proposal';

export interface UndoRequest {
  /** Without it, the last command that has not been undone. */
  readonly id?: number;
  /** Take back what can be, and trash whatever is in the way. */
  readonly force?: boolean;
  readonly needsConfirmation?: boolean;
}

export async function proposeUndo(
  { catalog, task }: Pick<ChangeContext, 'catalog' | 'task'>,
  { id, force = false, needsConfirmation }: UndoRequest,
): Promise<Proposal> {
  const planner = new Planner(catalog, task);
  const plan = await withJournal(catalog.places, (journal) => {
    const command = commandToUndo(journal, id);
    return planUndo(planner, journal as Journal, command, force);
  });
  return proposalOf(plan, { asks: needsConfirmation });
}
