import { countEntries } from '../values/counts';
import { isWithin } from '../values/paths';
import { defineCommand } from './framework/command';
import { finderFor, spelledOut } from './framework/operands';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: 'ROOT',
  summary: 'Drop a root from the catalog, touching no file',
  details: 'It also drops an import, and a mount inside a root that is offline for good.',
  operands: { kind: 'folder', min: 1, max: 1 },
  flags: {},
  examples: [['forget /mnt/backup', 'stop cataloguing a disk']],

  async run(call) {
    const { forgetFolder } = await import('../core/indexing');
    const { session, catalog } = call;
    const typed = spelledOut(call, call.operands[0]);
    const { path, folder } = await forgetFolder(catalog, finderFor(call), typed, call.task);
    if (session.scope && isWithin(session.scope, path)) {
      session.scope = undefined;
    }
    session.results = undefined;
    call.print(
      `Forgot ${call.format.path(path)} (${countEntries(folder.items + 1)}). No file was touched.`,
    );
    return Status.done;
  },
});
