import type { Readable } from 'node:stream';
import { explainSystemError, GlsError, hasErrorKind, interrupted } from '../values/errors';
import type { Path } from '../values/paths';
import type { CallWith } from './framework/call';
import { defineCommand } from './framework/command';
import { defineFlags } from './framework/flags';
import { pathOperand } from './framework/path-operands';
import { Status } from './framework/status';
import { describeScan, describeTotals } from './listing/index-report';

const FLAGS = defineFlags({ as: { value: 'NAME', help: 'The name that its paths start with' } });

type ImportCall = CallWith<typeof FLAGS>;

export const command = defineCommand({
  usage: 'FILE --as NAME',
  summary: "Add another machine's ncdu or gdu export as a read-only root",
  details:
    'Its paths read NAME:/path. FILE may be - for standard input, and may be gzipped. ' +
    'Importing a name again replaces it.',
  operands: { kind: 'path', min: 1, max: 1 },
  flags: FLAGS,
  examples: [['import server.json.gz --as server', 'then search it with in:server:/var']],
  run,
});

function inputOf(call: ImportCall, openFile: (path: Path, shownAs: string) => Readable): Readable {
  const [operand] = call.operands;
  if (operand.text === '-') {
    if (call.session.atPrompt || call.terminal.readsKeys) {
      throw new GlsError(
        'usage',
        'nothing is piped to standard input',
        'Name a file, or pipe an export in: ncdu -o- / | gls import - --as NAME',
      );
    }
    return process.stdin;
  }
  const path = pathOperand(call, operand);
  return openFile(path, operand.text.startsWith('/') ? operand.text : path);
}

async function run(call: ImportCall): Promise<Status> {
  const { addAbortSignal } = require('node:stream') as typeof import('node:stream');
  const { importNcdu, openExportFile } = await import('../core/exchange/import-ncdu');
  // The catalog is opened first, so that it is known if the input turns out to be that very file.
  const { format, catalog } = call;
  const host = call.flags.as;
  const source = call.operands[0].text === '-' ? 'standard input' : call.operands[0].text;
  if (host === undefined) {
    throw new GlsError('usage', 'import needs --as NAME', 'Its paths will then read NAME:/path.');
  }
  let input: Readable | undefined;
  try {
    input = addAbortSignal(call.signal, inputOf(call, openExportFile)).on('error', () => {});
    const { root, counts, replaced } = await importNcdu(catalog, host, input, call.task);
    const facts = format.faint(` · ${describeScan(replaced ? counts : undefined, call.started)}`);
    call.print(`Imported ${format.path(root.path)}: ${describeTotals(root, format)}${facts}`);
    return Status.done;
  } catch (error) {
    if (call.signal.aborted) {
      throw interrupted();
    }
    if (!hasErrorKind(error, 'format')) {
      throw explainSystemError(error, `read ${source}`);
    }
    throw new GlsError(
      'format',
      `cannot import ${source}: ${error.message}`,
      ...error.advice,
      'The catalog is as it was.',
    );
  } finally {
    input?.destroy();
  }
}
