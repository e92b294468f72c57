import type { CallWith } from './call';
import type { CommandSpec } from './command-spec';
import type { FlagSet } from './flags';
import type { Status } from './status';

export interface CommandDefinition<Flags extends FlagSet = FlagSet> extends CommandSpec<Flags> {
  readonly run: (call: CallWith<Flags>) => Promise<Status>;
}

export interface Command extends CommandDefinition {
  readonly name: string;
}

/** Gives `run` the types of the flags that stand beside it. */
export function defineCommand<const Flags extends FlagSet>(
  definition: CommandDefinition<Flags>,
): CommandDefinition {
  // Safe because `dispatch` parses a command's words with that command's own flags.
  return definition as unknown as CommandDefinition;
}
