// Runs the everyday commands in a temporary home, so that V8's code cache holds their code.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');

const dist = `${__dirname}/../dist`;
const home = fs.mkdtempSync(`${os.tmpdir()}/gls-build-`);
process.on('exit', () => fs.rmSync(home, { recursive: true }));
for (const name of Object.keys(process.env)) {
  if (/^(XDG_|GLS_)/.test(name)) {
    delete process.env[name];
  }
}
process.env.HOME = home;
process.chdir(home);
fs.mkdirSync('tree/a', { recursive: true });
fs.writeFileSync('tree/a/one.txt', Buffer.alloc(2 << 20));
// A decomposed accent makes an odd name, which searches treat apart.
fs.writeFileSync('tree/a/one-e\u0301.txt', '');

// In another process, since all that the cache holds has to be loaded by every command.
execFileSync(process.execPath, [`${__dirname}/../bin/gls`, 'index', 'tree']);
for (const name of fs.readdirSync(dist)) {
  if (name.endsWith('.cache')) {
    fs.rmSync(`${dist}/${name}`);
  }
}

const { main, saveCaches } = require('../dist/start.cjs');

const COMMANDS = [
  'find one',
  'find ^o.e size>1M older:1y in:tree',
  'find *.txt',
  `--db ${home}/.local/share/gls/catalog.db find -s ^o[a-z]+\\.(txt|md)$`,
  'stale --older 2999',
  'find older:2999 --count',
  'biggest',
  'tree --depth 2 --top 10',
  'ls',
];

(async () => {
  for (const command of COMMANDS) {
    await main(command.split(' '));
  }
  saveCaches();
  // This makes the second bundle's cache, and leaves the others as they are.
  execFileSync(process.execPath, [`${__dirname}/../bin/gls`, 'usage']);
})();
