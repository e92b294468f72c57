import { escapeForTerminal } from '../terminal/escape';
import { defineCommand } from './framework/command';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '',
  summary: 'Show the current folder',
  operands: { kind: 'text', max: 0 },
  flags: {},
  examples: [['pwd', 'see where paths are read from']],

  async run(call) {
    const { cwd, scope, atPrompt } = call.session;
    call.print(call.out.isTerminal() ? escapeForTerminal(cwd) : cwd);
    if (atPrompt && !scope && call.out.isTerminal()) {
      call.note('Searches cover the whole catalog; `cd DIR` narrows them.');
    }
    return Status.done;
  },
});
