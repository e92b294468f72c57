import type { Destination } from '../../operations/plan/plan-transfer';
import { GlsError } from '../../values/errors';
import type { Call } from '../framework/call';
import type { Operand } from '../framework/command';
import { pathOperand } from '../framework/operands';

/** Splits the operands of `cp` and `mv` into the sources and the last, which says where they go. */
export function splitDestination(call: Call): { words: readonly Operand[]; destination: Destination } {
  const { operands } = call;
  if (operands.length < 2 && !call.flags.has('where'))
    throw new GlsError('usage', `there is no destination after "${operands[0].text}"`);
  const last = operands[operands.length - 1];
  const destination = {
    path: pathOperand(call, last),
    slashed: /\/\.?$/.test(last.text),
    overwrite: call.flags.has('overwrite'),
  };
  return { words: operands.slice(0, -1), destination };
}
