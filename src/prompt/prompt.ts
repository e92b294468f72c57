import type { Call } from '../commands/framework/call';
import { tuneCollectorForScanning } from '../commands/framework/collector';
import { recoverFromCrash, runAsCommand } from '../commands/framework/dispatch';
import { flagValues } from '../commands/framework/flags';
import { offerToIndex } from '../commands/framework/offer-to-index';
import type { Session } from '../commands/framework/session';
import { GLOBAL_FLAGS } from '../commands/framework/shared-flags';
import { Status } from '../commands/framework/status';
import { catalogAge } from '../commands/listing/footer';
import { rootFolders } from '../core/roots';
import { Format } from '../terminal/format';
import { Theme } from '../terminal/theme';
import { clip } from '../terminal/width';
import { sumOf } from '../values/collections';
import { countEntries, countOf } from '../values/counts';
import { complete } from './complete';
import { LineEditor } from './line-editor';
import { LineHistory } from './line-history';
import { runLine, stopsScript } from './run-line';

async function greet(call: Call): Promise<Status> {
  const { catalog } = call;
  const { home } = call.session.places;
  catalog.cacheSearchIndex();
  tuneCollectorForScanning();
  await recoverFromCrash(call);
  const roots = rootFolders(catalog);
  if (roots.length === 0) {
    const indexed = await offerToIndex(
      call,
      home,
      'The catalog is empty. Index your home folder now?',
    );
    if (!indexed) {
      call.note('`index DIR` adds a folder.');
    }
  } else {
    const format = call.noteFormat;
    const where = roots.length === 1 ? format.path(roots[0].path) : countOf(roots.length, 'root');
    const entries = sumOf(roots, ({ folder }) => folder.items + 1);
    const totals = `${countEntries(entries)}, ${format.size(sumOf(roots, ({ disk }) => disk))}`;
    call.terminal.printToStderr(`${where}: ${totals}${format.faint(` · ${catalogAge(call)}`)}`);
  }
  call.note('Type part of a name to search, or try `biggest`, `usage`, `browse` or `help`.');
  return Status.done;
}

/** Loads the search index while the user types. Returns a function that stops it. */
function warmWhileIdle({ catalog }: Session): () => void {
  const warming = catalog.warmSearchIndex();
  let stopped = false;
  const step = async (): Promise<void> => {
    // Whatever goes wrong here will go wrong again, and be reported, in the next search.
    const done = stopped || (await catalog.read(() => warming.next().done).catch(() => true));
    if (!done) {
      setImmediate(step);
    }
  };
  setImmediate(step);
  return () => {
    stopped = true;
  };
}

async function runLines(session: Session, lines: readonly string[]): Promise<void> {
  for (const line of lines) {
    const status = await runLine(session, line);
    if (stopsScript(status) || session.ended) {
      return;
    }
  }
}

export async function runPrompt(session: Session): Promise<Status> {
  let format = new Format(new Theme(false), 'iec', 'disk', session.places.home);
  const greeting = await runAsCommand(session, flagValues(GLOBAL_FLAGS), [], (call) => {
    format = call.noteFormat;
    return greet(call);
  });
  // With a catalog or settings that cannot be read, every command would only say so again.
  if (greeting === Status.failed) {
    return greeting;
  }

  const screen = session.terminal.out.isTerminal() ? process.stdout : process.stderr;
  // A terminal that has gone fails every write, and reading from it ends the prompt.
  screen.on('error', () => {});
  const commands = await session.commands.loadAll();
  const editor = new LineEditor(screen, new LineHistory(session.places.state), (line) =>
    complete(session, commands, line),
  );
  try {
    while (!session.ended) {
      const place = session.scope ? ` ${clip(format.path(session.scope), 40, 'start')}` : '';
      const stopWarming = warmWhileIdle(session);
      const lines = await editor.read(
        `${format.theme.paint('heading', 'gls')}${format.theme.paint('folder', place)}> `,
      );
      stopWarming();
      if (!lines) {
        screen.write('\n');
        break;
      }
      await runLines(session, lines);
    }
  } finally {
    editor.close();
  }
  return Status.done;
}
