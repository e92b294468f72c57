import type { NamedSpec } from '../framework/command-spec';
import type { FlagSet } from '../framework/flags';
import type { CommandGroup } from '../framework/registry';
import { GLOBAL_FLAGS } from '../framework/shared-flags';
import { describeCommand, flagRows } from './help-page';
import { EXIT_STATUSES } from './query-help';

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length === 0
    ? []
    : [line(headings), line(headings.map(() => '---')), ...rows.map(line), ''];
}

const flagTable = (flags: FlagSet): string[] =>
  table(
    ['Flag', 'Does'],
    flagRows(flags).map(([spelling, help]) => [`\`${spelling}\``, help]),
  );

function section(command: NamedSpec): string[] {
  const { name, usage, flags, examples, promptOnly } = command;
  const synopsis = `${name} ${usage}`.trim();
  return [
    `### \`${synopsis}\``,
    '',
    describeCommand(command),
    '',
    '```sh',
    ...examples.map(([typed, meaning]) => `${promptOnly ? '' : 'gls '}${typed}  # ${meaning}`),
    '```',
    '',
    ...flagTable(flags),
  ];
}

/** docs/commands.md. */
export function referencePage(groups: readonly CommandGroup[]): string {
  return [
    '<!-- Made from src/commands by `npm run docs`. -->',
    '# Commands',
    '',
    '`more`, `cd` and `exit` work only at the prompt; every other command works in the shell too.',
    'Flags may stand before or after operands, and `--` ends them.',
    'These go with any command:',
    '',
    ...flagTable(GLOBAL_FLAGS),
    ...table(['Exit status', 'Meaning'], EXIT_STATUSES),
    ...groups.flatMap(({ title, commands }) => [`## ${title}`, '', ...commands.flatMap(section)]),
  ].join('\n');
}
