import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../src/commands/list';
import {
  dated,
  eventually,
  FOLDER,
  GLS,
  hardLinkTo,
  indexed,
  kib,
  linkTo,
  numberedFiles,
  sandbox,
  shellQuote,
  sparse,
} from './support/sandbox.js';

const TREE = {
  'a/big': kib(300),
  'a/deep/er/mid': kib(100),
  'b/old': dated('2001-02-03T04:05', kib(200)),
  hole: sparse(9 << 20),
  tiny: 'x',
};

async function onTerminal(box, args, options) {
  const terminal = box.terminal(args, { columns: 120, ...options });
  terminal.status = await terminal.exited;
  return terminal;
}

describe('in a pipe', () => {
  test('biggest and stale rank by space on disk, or by length', () => {
    const box = indexed(TREE);
    expect(box.gls('biggest', '-n', '2')).toBe(`${box.path('a/big')}\n${box.path('b/old')}\n`);
    expect(box.list('biggest', '--apparent', '-n2')).toEqual(['hole', 'a/big']);
    expect(box.list('biggest', '--dirs', 'limit:3')).toEqual(['.', 'a', 'b']);
    expect(box.list('biggest', './a')).toEqual(['a/big', 'a/deep/er/mid']);
    expect([box.list('stale'), box.list('stale', '--older', '2000')]).toEqual([['b/old'], []]);
  });

  test("biggest's 20 binds a pipe, and a screenful does not", () => {
    const box = indexed(numberedFiles(70, (i) => `f${i}`));
    expect([
      box.list('biggest').length,
      box.list('find', 'type:f').length,
      box.gls('find', '--count', '-n', '9'),
    ]).toEqual([20, 70, '9\n']);
  });

  test('JSON has the promised keys, with null for a time that no date can hold', async (context) => {
    const box = indexed({ 'd/f.png': dated('2020-01-02T03:04:05Z', 'abc') });
    const { uid, gid, blocks } = fs.statSync(box.path('d/f.png'));
    expect(box.json('find', 'f.png')).toEqual({
      ...{
        path: box.path('d/f.png'),
        name: 'f.png',
        type: 'file',
        size: 3,
        disk: blocks * 512,
        mode: '0644',
        uid,
        gid,
        mime: 'image/png',
      },
      ...{
        mtime: '2020-01-02T03:04:05.000Z',
        accessed: '2020-01-02T03:04:05.000Z',
        created: expect.toBeOneOf([null, expect.stringMatching(/Z$/)]),
      },
    });
    expect(box.json('find', 'glob:d')).toMatchObject({ type: 'dir', items: 1, size: 3 });
    (await box.withMounts(context)).mount('far').sh('touch -d @99999999999999 far/future');
    box.gls('index');
    expect(box.json('find', 'future').mtime).toBe(null);
  });

  test('CSV has a header, and formulas stay text', () => {
    const lines = indexed({ '=cmd,"x"': '' }).gls('find', 'cmd', '--csv').split('\r\n');
    expect(lines).toEqual([
      expect.stringMatching(/^path,name,type,size,disk,/),
      expect.stringContaining(`,"'=cmd,""x""",file,0,`),
      '',
    ]);
  });

  test('-l shows the chosen time and units', () => {
    const box = indexed(TREE);
    box.sh('touch -a -d 1999-09-09 b/old; gls index');
    expect(box.gls('find', 'old', '-l')).toMatch(
      /^-rw-r--r-- +\S+ +200 KiB +200 KiB +2001-02-03 04:05 +file +\/.*b\/old\n$/,
    );
    expect(box.gls('find', 'old', '-l', '--bytes', '--time', 'accessed')).toMatch(
      /204,800 .*1999-09-09/,
    );
  });

  test('a closed pipe ends the command quietly', () => {
    const box = indexed(numberedFiles(6000, (i) => `${'long'.repeat(20)}${i}`));
    expect(box.sh('gls find 2>&1 | head -1')).toBe(`${box.root}\n`);
  });

  test('output to a full disk is an error', (context) => {
    if (!fs.existsSync('/dev/full')) {
      context.skip('there is no /dev/full');
    }
    expect(indexed(TREE).exec(['sh', '-c', 'gls find > /dev/full'])).toMatchObject({
      status: 2,
      err: expect.stringContaining('no space'),
    });
  });

  test('tree and ls give totals, largest first', () => {
    const box = indexed(TREE);
    expect(box.records('ls').map(({ name, disk }) => [name, disk])).toEqual(
      ['a', 'b', 'tiny', 'hole'].map((name) => [name, box.du(name)]),
    );
    const names = (...args) =>
      box
        .gls('tree', ...args)
        .split('\n')
        .slice(1, -1)
        .map((line) => /[│├└].*| {3}[├└].*/.exec(line)[0].trim());
    expect(names('a')).toEqual(['├─ big', '└─ deep/', '└─ er/', '└─ mid']);
    expect(names('--depth', '1', '--top', '1')).toEqual(['├─ a/', '└─ … 3 more']);
    expect(box.list('tree', '--where', 'mid')).toEqual([
      '.',
      'a',
      'a/deep',
      'a/deep/er',
      'a/deep/er/mid',
    ]);
    expect(box.list('tree', '--min', '150k', '--sort', 'name')).toEqual([
      '.',
      'a',
      'a/big',
      'b',
      'b/old',
    ]);
  });
});

describe('on a terminal', () => {
  test('a screenful of rows ends with the count, the total and the age', async () => {
    const box = indexed({ ...numberedFiles(50, (i) => `f${i}`, kib(4)), twin: hardLinkTo('f0') });
    const terminal = await onTerminal(box, ['find', 'type:f']);
    expect(terminal.lines(true).filter((line) => line.includes('4.0 KiB')).length).toBe(20);
    expect(terminal.text).toMatch(/31 more.*\n51 files, 200 KiB · \d+ ms · indexed just now/);
  });

  test('tree starts at depth 2 and top 10, and sums up the rest', async () => {
    const box = indexed({ ...TREE, ...numberedFiles(12, (i) => `b/f${i}`, kib(4)) });
    const brief = (await onTerminal(box, ['tree'], { rows: 40 })).text;
    expect(brief).toMatch(/12\.0 KiB .*… 3 more/);
    expect(brief).not.toContain('er/\n');
    expect((await onTerminal(box, ['tree', '--all'], { rows: 40 })).text).toContain('mid');
  });

  test.each([
    ['tree'],
    ['find'],
    ['ls', '-l'],
    ['usage'],
    ['find', '--csv'],
    ['find', '--json'],
    ['rm', 'gone\x1b]0;title\x07\u202e'],
  ])('names cannot control it in %s', async (...args) => {
    const box = indexed({
      'esc\x1b]0;title\x07': 'x',
      'new\nline': 'x',
      'tab\tbed': 'x',
      'flip\u202e\x9b': 'x',
    });
    const { raw } = await onTerminal(box, args);
    expect(raw).toMatch(/\\(x1b|u001b)\]0;title/);
    for (const control of ['\x1b]', '\x07', '\t', '\u202e', '\x9b', 'new\r\nline']) {
      expect(raw).not.toContain(control);
    }
  });

  test('colour follows LS_COLORS, NO_COLOR, --color and the settings', async () => {
    const box = indexed({ 'x.zip': 'x', sub: FOLDER });
    const raw = async (env, ...flags) => {
      const terminal = await onTerminal(box, ['ls', ...flags], { env });
      expect(terminal.text).toContain('x.zip');
      return terminal.raw;
    };
    expect(await raw({ LS_COLORS: 'di=01;35:*.zip=04' })).toMatch(/\[01;35msub.*\[04mx\.zip/s);
    expect(await raw({ NO_COLOR: '1' })).not.toContain('\x1b[');
    expect(await raw({}, '--color', 'never')).not.toContain('\x1b[');
    expect(box.gls('find', 'sub', '--color=always')).toContain('\x1b[');
    box.settings('[colors]\nfolder = "#ff8800"\n');
    expect(await raw({ LS_COLORS: 'di=01;35' })).toContain('[38;2;255;136;0msub');
  });

  test('a folder outside the catalog is offered for indexing, and the command carries on', async () => {
    const box = sandbox(TREE);
    expect(box.fails(2, 'tree', 'a')).toContain(`gls index ${box.path('a')}`);
    const terminal = box.terminal(['biggest', './a'], { columns: 120 });
    (await terminal.see('Index it now?')).type('\r');
    expect(await terminal.exited).toBe(0);
    expect(terminal.text).toMatch(/a\/big\n/);
  });
});

describe('the command line', () => {
  test('an unknown command or flag suggests the nearest', () => {
    const box = sandbox();
    expect(box.fails(2, 'bigest')).toMatch(/biggest.*gls find bigest/);
    expect(box.fails(2, 'find', '--jsno')).toContain('--json');
    expect(box.fails(2, 'find', '--json', '--csv')).toContain('cannot be used together');
  });

  test('flags may stand anywhere before --', () => {
    const box = indexed({ '-n': 'x', 'a/-n': 'x' });
    expect(box.gls('--count', '--in', 'a', 'find', '--', '-n')).toBe('1\n');
  });

  test.each([
    ['fnid', 'find'],
    ['du', 'usage'],
    ['help bigest', 'biggest'],
    ['junk --aparent', '--apparent'],
    ['tree --max-depth', '--depth'],
    ['find extension:pdf', 'ext'],
  ])('%s is answered with "Did you mean %s?"', (line, meant) => {
    expect(sandbox().fails(2, ...line.split(' '))).toContain(`Did you mean ${meant}?`);
  });

  test.each(['holiday', 'help holiday', 'junk --permanent', 'find colour:red'])(
    '%s is like nothing known, and gets no guess',
    (line) => {
      const said = sandbox().fails(2, ...line.split(' '));
      expect(said).toContain('there is no');
      expect(said).not.toContain('Did you mean');
    },
  );

  test('every command has help with examples', () => {
    const script = COMMANDS.names.map((name) => `${name} --help`).join('\n');
    expect(
      sandbox()
        .gls({ input: script })
        .match(/^Examples$/gm).length,
    ).toBe(COMMANDS.names.length);
  });

  test('open passes the path as one argument, never through a shell', async () => {
    const name = '$(touch pwned); x.pdf';
    const box = indexed({ [name]: 'x', link: linkTo(name) });
    box.sh(
      `for p in viewer xdg-open; do printf '#!/bin/sh\\nprintf "%s|" "\${0##*/}" "$@" > ../opened\\n' > ../bin/$p; chmod +x ../bin/$p; done`.replace(
        '%s|',
        '%%s|',
      ),
    );
    box.gls('open', name, '--with', 'viewer --flag');
    expect(box.read('../opened')).toBe(`viewer|--flag|${box.path(name)}|`);
    box.gls('open', name);
    await eventually(() => expect(box.read('../opened')).toBe(`xdg-open|${box.path(name)}|`));
    box.settings('[open]\ndocument = "viewer"').gls('open', name);
    expect([box.read('../opened'), box.has('pwned')]).toEqual([`viewer|${box.path(name)}|`, false]);
    expect(box.fails(2, 'open', name, '--with', 'no-such-program')).toContain('no such program');
  });

  test.each([
    ['TERM', 2, /^gls: sh was killed by SIGTERM\n$/],
    ['INT', 130, /^gls: interrupted\n$/],
    ['PIPE', 0, /^$/],
  ])('when SIG%s ends the opened program, the status is %i', (signal, status, message) => {
    const box = indexed({ f: 'x' });
    expect(box.fails(status, 'open', 'f', '--with', `sh -c 'kill -${signal} $$'`)).toMatch(message);
  });

  test('the link to a name that is not UTF-8 outlives the program, if that could start', () => {
    const box = sandbox({ '../temporary': FOLDER });
    const open = (program) =>
      `TMPDIR="$PWD/../temporary" ${shellQuote(GLS)} open f* --with ${program}`;
    box.sh(`echo content > "$(printf 'f\\377')"`);
    expect(box.sh(`${open('no-such-program')} 2>&1 || ls ../temporary`)).toMatch(
      /no such program\n$/,
    );
    expect(box.sh(`${open('true')} && cat ../temporary/*/*`)).toBe('content\n');
  });
});
