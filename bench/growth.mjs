import fs from 'node:fs';
import {
  exportOf,
  freshCatalog,
  made,
  totalsOf,
  treeOf,
  updatedb,
  wideFolder,
} from './fixtures.mjs';
import { firstPaint } from './interactive.mjs';
import {
  gls,
  heading,
  race,
  removeCatalog,
  reportAmount,
  reportRatio,
  reportRow,
  requireSame,
  run,
  runWithMemory,
  time,
  WORK,
} from './measure.mjs';
import { writeTree } from './tree.mjs';

const withMemory = ({ milliseconds, megabytes }) =>
  `${time(milliseconds)}, ${megabytes.toFixed(0)} MB`;

/** Times what should stay flat. The file operation is in a small local root beside the large one. */
async function everydayTimes(db, root) {
  const desk = made('desk', (path) => fs.mkdirSync(path));
  fs.writeFileSync(`${desk}/a`, 'x');
  run(gls(db, 'index', desk));
  const { biggest, tree, mv } = race(
    {
      biggest: gls(db, 'biggest'),
      tree: gls(db, 'tree', root, '--depth', '2', '--top', '10'),
      mv: { command: gls(db, 'mv', `${desk}/a`, `${desk}/b`), after: () => run(gls(db, 'undo')) },
    },
    7,
  );
  return [biggest.ms, tree.ms, mv.ms, await firstPaint(db, root, 5)].map(time);
}

const FLAT = ['`biggest`', '`tree`', '`mv`', 'First paint'];

export async function growth() {
  const db = `${WORK}/growth.db`;
  heading('Growth', [
    'Entries',
    'Filling the catalog',
    'Bytes each',
    'An expression',
    'Every path',
    ...FLAT,
  ]);
  const sources = [100_000, 1_000_000].map((entries) => [entries, 'indexed', treeOf(entries)]);
  for (const [entries, how, tree] of [
    ...sources,
    [1_000_000, 'imported'],
    [10_000_000, 'imported'],
  ]) {
    const command = tree
      ? gls(db, 'index', tree)
      : gls(db, 'import', exportOf(entries), '--as', 'big');
    if (tree) {
      run(['du', '-s', tree]);
    }
    removeCatalog(db);
    const filled = runWithMemory(command);
    const root = tree ?? 'big:/generated';
    requireSame('the number of entries', totalsOf(db, root).items + 1, entries);
    const bytes = (fs.statSync(db).size / entries).toFixed(0);
    const regex = race({ gls: gls(db, 'find', 'report.*20[0-9]{2}') }, 5).gls.ms;
    const every = runWithMemory(['sh', '-c', '"$@" | wc -l', '-', ...gls(db, 'find')]);
    reportRow([
      `${entries.toLocaleString('en')}, ${how}`,
      withMemory(filled),
      bytes,
      time(regex),
      withMemory(every),
      ...(await everydayTimes(db, root)),
    ]);
  }
  removeCatalog(db);
}

/**
 * Not part of a whole run: it needs 11 million inodes. Where the system cannot cache them all, the
 * larger scan is partly cold. A TMPDIR on a tmpfs of 14 GB (with nr_inodes=0) avoids that.
 */
export function tenMillion() {
  const db = `${WORK}/growth.db`;
  const [small, large] = [1_000_000, 10_000_000].map((entries) => {
    const tree = made(`empty-${entries}`, (path) => writeTree(path, entries, { empty: true }));
    const du = run(['du', '-s', tree]).milliseconds;
    removeCatalog(db);
    const filled = runWithMemory(gls(db, 'index', tree));
    requireSame('the number of entries', totalsOf(db, tree).items + 1, entries);
    return { ...filled, du };
  });
  removeCatalog(db);
  heading('Scanning ten million entries, all files empty');
  reportRatio('First index', large.milliseconds, 'Of one million', small.milliseconds, 12);
  reportRatio('', large.milliseconds, '`du -s`', large.du);
  reportAmount(
    `Its memory (one million: ${small.megabytes.toFixed(0)} MB)`,
    large.megabytes,
    'MB',
    250,
  );
}

export async function shapes() {
  const deep = made('deep', (path) =>
    run([
      'bash',
      '-c',
      'mkdir "$0" && cd "$0" && for i in {1..2000}; do : > file; mkdir level && cd -P level; done',
      path,
    ]),
  );
  const linked = made('linked', (path) => {
    fs.mkdirSync(path);
    run(['cp', '-a', treeOf(100_000), `${path}/backup.0`]);
    for (let i = 1; i < 5; i++) {
      run(['cp', '-al', `${path}/backup.0`, `${path}/backup.${i}`]);
    }
  });
  heading('Awkward shapes', ['Tree', 'First index', '`du -s`', 'Refresh', ...FLAT]);
  for (const [name, tree] of [
    ['500,000 entries in one folder', wideFolder(500_000)],
    ['2,000 levels', deep],
    ['500,000 entries, each file linked five times', linked],
  ]) {
    const db = `${WORK}/shapes.db`;
    run(['du', '-s', tree]);
    const du = run(['du', '-sB1', tree]);
    removeCatalog(db);
    const [first, again] = [runWithMemory(gls(db, 'index', tree)), runWithMemory(gls(db, 'index'))];
    requireSame(name, totalsOf(db, tree).disk, Number.parseInt(du.out, 10));
    reportRow([
      name,
      withMemory(first),
      time(du.milliseconds),
      withMemory(again),
      ...(await everydayTimes(db, tree)),
    ]);
  }
}

export function cold() {
  const tree = treeOf(1_000_000);
  const [db, locateDb] = [freshCatalog('cold', tree), `${WORK}/plocate.db`];
  const dropCaches = () => [run(['sync']), fs.writeFileSync('/proc/sys/vm/drop_caches', '3')];
  const once = (command) => dropCaches() && run(command).milliseconds;
  run(updatedb(tree, locateDb));
  heading("With the system's caches emptied before each command, one run each");
  try {
    dropCaches();
  } catch {
    return console.log('Not measured: emptying the caches needs root.');
  }
  reportRatio(
    'An expression',
    once(gls(db, 'find', 'report.*20[0-9]{2}')),
    '`plocate -b --regex`',
    once(['plocate', '-d', locateDb, '-b', '--regex', 'report.*20[0-9]{2}']),
  );
  reportRatio(
    '`biggest`',
    once(gls(db, 'biggest')),
    '`node -e 0`',
    once([process.execPath, '-e', '0']),
  );
  removeCatalog(db);
  dropCaches();
  const first = runWithMemory(gls(db, 'index', tree));
  reportRatio('First index', first.milliseconds, '`du -s`', once(['du', '-s', tree]), 0.75);
  reportAmount('Its memory', first.megabytes, 'MB', 250);
}
