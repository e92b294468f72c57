import type { Places } from '../../disk/places';
import { type JournalCommand, withJournal } from '../../operations/journal/journal';

export interface PastCommand {
  readonly id: number;
  readonly time: number;
  readonly name: string;
  readonly summary: string;
  readonly state: 'done' | 'undone' | 'failed' | 'permanent';
}

function stateOf({ state, permanent }: JournalCommand): PastCommand['state'] {
  if (permanent) {
    return 'permanent';
  }
  if (state === 'abandoned') {
    return 'failed';
  }
  return state === 'undone' ? 'undone' : 'done';
}

/** Newest first. */
export async function listHistory(places: Places, limit?: number): Promise<PastCommand[]> {
  const commands = await withJournal(places, (journal) => journal?.history(limit) ?? []);
  return commands.map((command) => {
    const { id, time, name, summary } = command;
    return { id, time, name, summary, state: stateOf(command) };
  });
}
