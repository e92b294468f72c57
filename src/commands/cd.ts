import { defineCommand } from './framework/command';
import { folderOperand } from './framework/operands';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '[DIR]',
  summary: 'Narrow searches to a folder, or with none widen them again',
  operands: { kind: 'folder', max: 1 },
  flags: {},
  examples: [['cd ~/Downloads', 'search there, and read paths from there']],
  promptOnly: true,

  async run(call) {
    const [operand] = call.operands;
    call.session.scope = operand && folderOperand(call, operand).path;
    return Status.done;
  },
});
