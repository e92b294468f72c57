import { version } from '../../../package.json';
import type { NamedSpec } from '../framework/command-spec';
import type { FlagSet } from '../framework/flags';
import type { CommandGroup } from '../framework/registry';
import { GLOBAL_FLAGS } from '../framework/shared-flags';
import { describeCommand, flagRows } from './help-page';
import { EXIT_STATUSES, QUERY_HELP, QUERY_NOTE } from './query-help';

/** So that roff leaves examples as they must be typed. */
const GLYPHS: Record<string, string> = {
  '\\': '\\e',
  '-': '\\-',
  "'": '\\(aq',
  '`': '\\(ga',
  '~': '\\(ti',
  '^': '\\(ha',
  '"': '\\(dq',
  '…': '...',
};

const text = (plain: string): string =>
  `\\&${plain.replace(/[\\\-'`~^"…]/g, (character) => GLYPHS[character])}`;
const list = (rows: readonly (readonly string[])[]): string[] =>
  rows.flatMap(([term, meaning]) => ['.TP', `\\fB${text(term)}\\fR`, text(meaning)]);
const flagList = (flags: FlagSet): string[] => list(flagRows(flags));

function section(command: NamedSpec): string[] {
  const { name, usage, flags, examples, promptOnly } = command;
  return [
    `.SS ${text(`${name} ${usage}`)}`,
    text(describeCommand(command)),
    '.PP',
    '.EX',
    ...examples.map(([typed]) => text(`    ${promptOnly ? '' : 'gls '}${typed}`)),
    '.EE',
    ...flagList(flags),
  ];
}

const FILES = [
  ['$GLS_DB, else $XDG_DATA_HOME/gls/catalog.db', 'The catalog, unless --db names another.'],
  ['$XDG_STATE_HOME/gls', "The undo journal and the prompt's history."],
  [
    '$XDG_CONFIG_HOME/gls/config.toml',
    'Optional settings: excludes, units, colours, browser keys and programs to open with.',
  ],
  ['$XDG_DATA_HOME/Trash', 'The trash, shared with the desktop. Other volumes have their own.'],
];

export function manPage(groups: readonly CommandGroup[]): string {
  return [
    `.TH GLS 1 "" "gls ${version}" "User Commands"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    'gls \\- a file catalog for the terminal',
    '.SH SYNOPSIS',
    '\\fBgls\\fR [\\fICOMMAND\\fR [\\fIFLAG\\fR]... [\\fIOPERAND\\fR]...]',
    '.SH DESCRIPTION',
    text(
      'gls stores a tree in SQLite once, and then answers what is big, ' +
        'what is stale and where a file is without scanning again.',
    ),
    text(
      'With no command it opens a prompt, ' +
        'where any other line is a search and results can be named as #3, #1-5,8 or #all.',
    ),
    text('Flags may stand before or after operands, and -- ends them. These go with any command:'),
    ...flagList(GLOBAL_FLAGS),
    '.SH QUERIES',
    text(QUERY_NOTE),
    ...list(QUERY_HELP),
    ...groups.flatMap(({ title, commands }) => [
      `.SH ${title.toUpperCase()}`,
      ...commands.flatMap(section),
    ]),
    '.SH EXIT STATUS',
    ...list(EXIT_STATUSES),
    '.SH FILES',
    ...list(FILES),
    '',
  ].join('\n');
}
