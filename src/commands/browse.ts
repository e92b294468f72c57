import { GlsError } from '../values/errors';
import { tuneCollectorForScanning } from './framework/collector';
import { defineCommand } from './framework/command';
import { foldersToShow } from './framework/operands';
import { APPARENT_FLAG } from './framework/shared-flags';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '[DIR]',
  summary: 'Explore and tidy the catalog in a full-screen tree',
  details: 'Press ? there for the keys.',
  operands: { kind: 'folder', max: 1 },
  flags: { ...APPARENT_FLAG },
  examples: [['browse ~', 'see where the space is']],

  async run(call) {
    if (!call.terminal.isInteractive || process.env.TERM === 'dumb') {
      throw new GlsError(
        'usage',
        'browse needs a terminal',
        `Use ${call.spell('tree')} to print the same tree.`,
      );
    }
    const paths = foldersToShow(call).map(({ path }) => path);
    tuneCollectorForScanning({ limitsHeapGrowth: true });
    const { catalog, session } = call;
    const { theme, units, measure } = call.format;
    const settings = session.settings();
    const { runBrowser } = await import('../browser/run-browser');
    await runBrowser({ catalog, settings, theme, units, measure, paths, cwd: () => session.cwd });
    return Status.done;
  },
});
