import { type Run, Status } from './framework/command';

export const run: Run = async (call) => {
  call.session.ended = true;
  return Status.done;
};
