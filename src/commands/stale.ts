import { narrow, olderThan, preferFiles } from '../query/query';
import { parseMoment } from '../values/periods';
import type { Run } from './framework/command';
import { queryOperands } from './framework/operands';
import { largestFirst, limited, listMatches } from './listing/search-listing';

export const run: Run = (call) =>
  listMatches(call, () => {
    const old = olderThan(parseMoment(call.flags.text('older') ?? '1y', Date.now()));
    return limited(call, largestFirst(call, narrow(preferFiles(queryOperands(call)), old)));
  });
