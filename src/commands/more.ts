import { defineCommand } from './framework/command';
import type { PagedResults } from './framework/paged-results';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '',
  summary: 'Show the next screenful of results',
  operands: { kind: 'text', max: 0 },
  flags: {},
  examples: [['more', 'go on from the last row']],
  promptOnly: true,

  run: (call) =>
    call.catalog.read(() => {
      const results: PagedResults | undefined = call.session.results;
      const hadMore = results?.more?.(call);
      if (hadMore) {
        return Status.done;
      }
      call.note('There is no more to show.');
      return Status.nothingFound;
    }),
});
