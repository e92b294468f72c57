import type { StoredText } from '../../catalog/tables';
import { type StatementMaker, statementsFor } from '../../store/statements';
import type { EntryType } from '../../values/modes';

/**
 * `running`: its steps may be part done, and a crash unwinds them. `tidying`: all are done, and only
 * leftovers and the catalog remain. `abandoned`: it failed and could not be wholly unwound.
 */
export type CommandState = 'running' | 'tidying' | 'done' | 'undone' | 'abandoned';

export interface CommandRow {
  id: number;
  time: number;
  name: string;
  summary: StoredText;
  catalog: StoredText;
  mounts: string;
  state: CommandState;
  performed: number;
  permanent: number;
  undoes: number | null;
}

export interface TrashedRow {
  id: number;
  command: number;
  time: number;
  folder: StoredText;
  name: StoredText;
  path: StoredText;
  type: EntryType;
  identity: string;
  record: string;
  size: number;
  disk: number;
}

/** The schema that migrations/journal builds. The columns are explained there. */
interface Tables {
  commands: CommandRow;
  steps: { command: number; position: number; step: string };
  trashed: TrashedRow;
  heirs: { identity: string; heir: string };
}

export const statement: StatementMaker<Tables> = statementsFor<Tables>();
