import type { CommandReference, Dialect, OptionReference } from '../values/advice';

/** Both a shell and the prompt read the result as one word. */
function quoteWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function commandLine(start: string, { command, path }: CommandReference): string {
  const operand = path === undefined ? '' : ` ${quoteWord(path)}`;
  return `\`${start}${command}${operand}\``;
}

const FLAGS: Record<OptionReference['option'], string> = {
  recursive: '-r',
  overwrite: '--overwrite',
  db: '`--db FILE`',
};

function flag({ option }: OptionReference): string {
  return FLAGS[option];
}

export const SHELL_DIALECT: Dialect = {
  command: (reference) => commandLine('gls ', reference),
  option: flag,
};
export const PROMPT_DIALECT: Dialect = {
  command: (reference) => commandLine('', reference),
  option: flag,
};
