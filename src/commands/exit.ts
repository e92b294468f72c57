import { defineCommand } from './framework/command';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '',
  summary: 'Leave the prompt, as Ctrl-D does',
  operands: { kind: 'text', max: 0 },
  flags: {},
  examples: [['exit', 'back to the shell']],
  promptOnly: true,

  async run(call) {
    call.session.ended = true;
    return Status.done;
  },
});
