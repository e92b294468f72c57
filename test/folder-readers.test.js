// The scanner's system calls must give exactly what Node's own calls give.
import fs from 'node:fs';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linuxReader } from '../src/disk/listing/linux-reader';
import { listFolders } from '../src/disk/listing/list-folders';
import { NodeReader } from '../src/disk/listing/node-reader';
import { unpackListings } from '../src/disk/listing/packed-listings';
import { encodeBytes } from '../src/values/bytes';
import { dice, growAtRandom } from './support/random.mjs';
import { numberedFiles, sandbox, WITHOUT_KOFFI } from './support/sandbox.js';

const NO_RULES = { skips: new Map(), gitignore: false };

const oddName = fc
  .oneof(
    fc.uint8Array({ minLength: 1, maxLength: 255, size: 'max' }).map(Buffer.from),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 20 }).map((text) => Buffer.from(text)),
    fc.constantFrom('...', '.a', 'a.', '\ufffd', '\n').map((text) => Buffer.from(text)),
  )
  .map((bytes) => Buffer.from(bytes.filter((byte) => byte !== 0 && byte !== 0x2f)))
  .filter((bytes) => !['', '.', '..'].includes(bytes.toString('latin1')));

const MAKERS = {
  file: (path, number) => {
    fs.writeFileSync(path, '');
    fs.truncateSync(path, number ** 2);
    fs.utimesSync(path, String(number / 7), String(-number * 3.3));
  },
  folder: (path) => fs.mkdirSync(path),
  link: (path) => fs.symlinkSync('nowhere', path),
};

test('both readers list the same entries, whatever their names, sizes and times', () => {
  const box = sandbox();
  const entries = fc.uniqueArray(
    fc.record({
      name: oddName,
      kind: fc.constantFrom(...Object.keys(MAKERS)),
      number: fc.nat(300_000),
    }),
    { selector: ({ name }) => name.toString('hex'), maxLength: 400, size: 'large' },
  );
  const listsAlike = (wanted) => {
    const path = fs.mkdtempSync(`${box.root}/`);
    for (const { name, kind, number } of wanted) {
      MAKERS[kind](Buffer.concat([Buffer.from(`${path}/`), name]), number);
    }
    const listWith = (reader, fingerprint = -1) => {
      const request = { path, fingerprint, timesHash: -1 };
      const [listing] = unpackListings(listFolders([request], NO_RULES, reader));
      // These two depend on the moment of looking.
      const self = { ...listing.self, accessed: 0 };
      const listed = [];
      listing.entries.forEach((entry) => {
        listed.push(entry);
      });
      return { ...listing, entries: listed, timesHash: 0, self };
    };
    const native = listWith(linuxReader().value);
    expect(native).toEqual(listWith(new NodeReader()));
    // A refresh puts off looking at subfolders, which must make no difference to what it sends.
    expect(listWith(linuxReader().value, native.fingerprint).outcome).toBe('unchanged');
    expect(listWith(linuxReader().value, native.fingerprint + 1)).toEqual(native);
    expect(native.entries.map(({ name }) => encodeBytes(name).toString('hex')).sort()).toEqual(
      wanted.map(({ name }) => name.toString('hex')).sort(),
    );
  };
  expect(linuxReader().problem).toBeUndefined();
  fc.assert(fc.property(entries, listsAlike), { seed: 1, numRuns: 30 });
});

/** Every stored row by its path, without the ids, which depend on the order of reading. */
function rowsOf(file) {
  const db = new Database(file, { readonly: true });
  const rows = db
    .prepare(
      `WITH RECURSIVE located (id, path) AS (
         SELECT 0, '' UNION ALL
         SELECT folders.id, path || '/' || hex(name) FROM located JOIN folders ON parent = located.id)
       SELECT path || '/' || hex(n.name) AS path, mode, n.size, n.disk, mtime, created, uid, gid, inode,
         links, device, iif(f.id IS NULL, accessed, 0) AS accessed, f.disk AS total, unread, fingerprint
       FROM located JOIN nodes n ON n.parent = located.id
       LEFT JOIN folders f ON f.parent = n.parent AND f.name = n.name ORDER BY 1`,
    )
    .all();
  db.close();
  return rows;
}

/** Returns the rows. */
function expectSameCatalogs(box, status) {
  const [native, fallback] = [{}, WITHOUT_KOFFI].map((options, number) => {
    const db = `${box.base}/${number}.db`;
    box.fails(status, '--db', db, 'index', '.', options);
    const { roots, scanner } = box.json('--db', db, 'status', options);
    return { rows: rowsOf(db), omitted: roots[0].omitted, scanner };
  });
  expect([native.scanner, fallback.scanner]).toEqual(['linux', 'node']);
  expect([native.rows, native.omitted]).toEqual([fallback.rows, fallback.omitted]);
  return native.rows;
}

test('both store the same rows for deep paths, unreadable folders and enough entries for threads', (context) => {
  const box = sandbox(numberedFiles(4000, (i) => `many/${i % 50}/${i}`));
  growAtRandom(box.path('many/7'), dice(1), 60);
  box.sh(`mkdir -p closed/in unsearchable/in; mkfifo pipe
    for level in {1..30}; do mkdir ${'d'.repeat(200)}; cd ${'d'.repeat(200)}; touch f; done`);
  box.asOrdinaryUser(context).sh('chmod 0 closed; chmod 444 unsearchable');
  const rows = expectSameCatalogs(box, 3);
  expect(Math.max(...rows.map(({ path }) => path.length))).toBeGreaterThan(2 * 6000);
  expect(rows[0].unread).toBe(2);
});

test('a refresh finds that a folder of only subfolders can no longer be entered', (context) => {
  const box = sandbox({ 'outer/inner/file': 'x' }).asOrdinaryUser(context);
  box.gls('index', '.');
  box.sh('chmod 444 outer');
  box.fails(3, 'index');
  expect(box.json('status').roots[0].omitted.map(({ path }) => path)).toEqual([box.path('outer')]);
  expect(box.find('type:f')).toEqual(['outer/inner/file']);
});

test('both store inode numbers above 2^53 exactly', async (context) => {
  const box = (await sandbox().withMounts(context)).mount('../lower').mount('../upper');
  box.sh(`touch ../lower/a ../lower/b; mkdir ../upper/{files,work} merged
    mount -t overlay -o xino=on,lowerdir=../lower,upperdir=../upper/files,workdir=../upper/work none merged`);
  const inodes = box.sh('stat -c %i merged/a merged/b').trim().split('\n').map(BigInt);
  expect(inodes[0]).toBeGreaterThan(2n ** 53n);
  box.root = box.path('merged');
  const files = expectSameCatalogs(box, 0).slice(1);
  expect(files.map(({ inode }) => BigInt(inode))).toEqual(inodes);
});

test('a koffi that fails to load stops nothing, and status says why', () => {
  const box = sandbox({ a: 'x' });
  const folder = `${box.base}/program`;
  box.useProgram(box.copyProgram(folder));
  box.sh(`find ${folder}/node_modules/@koromix -name '*.node' -exec truncate -s 0 {} +`);
  box.gls('index', '.');
  box.gls('mv', 'a', 'b');
  expect(box.find()).toEqual(['.', 'b']);
  expect(box.gls('status')).toMatch(/Scanner +Node's own calls, .*: \S/);
});
