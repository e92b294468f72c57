import { dispatch, reportFailure } from '../commands/framework/dispatch';
import type { Session } from '../commands/framework/session';
import { Status } from '../commands/framework/status';
import { COMMANDS } from '../commands/list';
import { splitLine, splitStatement } from './split-line';

/** The name of the command that a line starts with, and the rest. Any other line is a search. */
export function splitCommand({ commands }: Session, line: string): { name: string; rest: string } {
  const [start, first] = /^\s*(\S*)/.exec(line) as string[];
  const name = first === 'quit' ? 'exit' : first;
  return commands.has(name)
    ? { name, rest: line.slice(start.length) }
    : { name: 'find', rest: line };
}

export async function runLine(session: Session, line: string): Promise<Status> {
  if (line.trim() === '') {
    return Status.done;
  }
  const { name, rest } = splitCommand(session, line);
  const command = await COMMANDS.load(name);
  const { kind } = command.operands;
  try {
    return await dispatch(
      session,
      command,
      kind === 'statement' ? splitStatement(rest) : splitLine(rest, kind === 'query'),
    );
  } catch (error) {
    if (command.numbersRows) {
      session.results = undefined;
    }
    return reportFailure(session.terminal, error, session.dialect);
  }
}

/** Whether lines that were given together should go no further. Finding nothing stops none. */
export function stopsScript(status: Status): boolean {
  return status !== Status.done && status !== Status.nothingFound;
}
