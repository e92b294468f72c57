import { type Run, Status } from './framework/command';
import { folderOperand } from './framework/operands';

export const run: Run = async (call) => {
  const [operand] = call.operands;
  call.session.scope = operand && folderOperand(call, operand).path;
  return Status.done;
};
