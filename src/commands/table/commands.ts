import type { Command, CommandGroup } from '../framework/command';
import { CATALOG_COMMANDS } from './catalog';
import { CHANGE_COMMANDS } from './change';
import { EXCHANGE_COMMANDS } from './exchange';
import { PROMPT_COMMANDS } from './prompt';
import { RECLAIM_COMMANDS } from './reclaim';
import { SEARCH_COMMANDS } from './search';

export const GROUPS: readonly CommandGroup[] = [
  CATALOG_COMMANDS,
  SEARCH_COMMANDS,
  RECLAIM_COMMANDS,
  CHANGE_COMMANDS,
  EXCHANGE_COMMANDS,
  PROMPT_COMMANDS,
];

export const COMMANDS: readonly Command[] = GROUPS.flatMap((group) => group.commands);

export function commandNamed(name: string): Command | undefined {
  return COMMANDS.find((command) => command.name === name);
}
