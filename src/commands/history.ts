import { alignColumns } from '../terminal/table';
import { toUnicode } from '../values/bytes';
import { formatTime, isoTime } from '../values/times';
import { defineCommand } from './framework/command';
import { JSON_FLAG, LIMIT_FLAG } from './framework/shared-flags';
import { Status } from './framework/status';
import { singlePageLimit } from './listing/pager';
import { printJson } from './listing/records';

export const command = defineCommand({
  usage: '',
  summary: 'List the commands that changed files, newest first',
  operands: { kind: 'text', max: 0 },
  flags: { ...LIMIT_FLAG, ...JSON_FLAG },
  examples: [['history', 'find an ID for undo']],

  async run(call) {
    const { listHistory } = await import('../core/changes/history');
    const { format, flags } = call;
    const limit = singlePageLimit(call);
    const commands = await listHistory(call.session.places, limit);
    if (commands.length === 0) {
      call.note('No file has been changed through gls yet.');
    }
    if (flags.json) {
      printJson(
        call,
        commands.map((command) => ({
          id: command.id,
          time: isoTime(command.time),
          command: command.name,
          summary: toUnicode(command.summary),
          state: command.state,
        })),
      );
      return Status.done;
    }
    const rows = commands.map((command) => [
      format.theme.paint('accent', String(command.id)),
      format.faint(formatTime(command.time, 'minute')),
      command.state === 'done' ? '' : format.theme.paint('warning', command.state),
      format.text(command.summary),
    ]);
    call.out.lines(alignColumns(rows, 'rlll'));
    if (commands.length === limit && flags.limit === undefined) {
      call.note('-n or a pipe shows earlier commands.');
    }
    return Status.done;
  },
});
