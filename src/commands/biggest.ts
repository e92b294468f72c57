import { narrow, ofType, preferFiles } from '../query/query';
import type { Run } from './framework/command';
import { queryOperands } from './framework/operands';
import { largestFirst, limited, listMatches } from './listing/search-listing';

const DEFAULT_COUNT = 20;

export const run: Run = (call) =>
  listMatches(call, () => {
    const query = queryOperands(call);
    const typed = call.flags.has('dirs') ? narrow(query, ofType('dir')) : preferFiles(query);
    return limited(call, largestFirst(call, typed), DEFAULT_COUNT);
  });
