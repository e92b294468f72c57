import { GlsError } from '../values/errors';
import { changeContext } from './changing/requests';
import { defineCommand } from './framework/command';
import { scopeOperand } from './framework/operands';
import { pathRequest } from './framework/path-operands';
import { Status } from './framework/status';

export const command = defineCommand({
  usage: '[DIR] --format FORMAT -o FILE',
  summary: 'Write the catalog for ncdu and gdu, or for DuckDB, Spark and Trino',
  operands: { kind: 'folder', max: 1 },
  flags: {
    format: { value: 'FORMAT', choices: ['ncdu', 'parquet'], help: 'What to write' },
    output: {
      short: 'o',
      value: 'FILE',
      kind: 'path',
      help: 'Where to write it; - is standard output',
    },
    overwrite: { help: 'Send an existing FILE to the trash first' },
    host: {
      value: 'NAME',
      help: "For Parquet's host column, instead of this machine's name",
    },
  },
  examples: [
    ['export ~ --format ncdu -o home.json', 'for ncdu -f'],
    ['export --format parquet -o laptop.parquet', 'for SQL over many machines'],
  ],

  async run(call) {
    const { prepareExport } = await import('../core/exchange/export-catalog');
    const { format, output, host, overwrite } = call.flags;
    if (!format || !output) {
      throw new GlsError(
        'usage',
        `export needs ${format ? '-o FILE' : '--format'}`,
        `Write ${call.spell('export --format ncdu|parquet -o FILE')}.`,
      );
    }
    const produce = prepareExport(
      call.catalog,
      { format, scope: scopeOperand(call), host },
      call.task,
    );
    if (output.text === '-' || output.text === '/dev/stdout') {
      if (call.out.isTerminal()) {
        throw new GlsError(
          'refused',
          'an export is not for a terminal to show',
          'Name a file, or pipe it to a program.',
        );
      }
      await produce((bytes) => call.out.writeBytes(bytes));
      return Status.done;
    }
    const path = pathRequest(call, output);
    const { proposeWrite } = await import('../core/changes/create');
    const { applyProposal } = await import('./changing/proposals');
    const request = { path, produce, overwrite, name: 'export' } as const;
    return applyProposal(call, await proposeWrite(changeContext(call), request));
  },
});
