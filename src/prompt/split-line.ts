import type { Operand } from '../commands/framework/command';
import { quotedPart } from '../query/words';
import { GlsError } from '../values/errors';

export interface LineWord extends Operand {
  readonly start: number;
}

/** A backslash escapes only these, so that `\d` and `\.` reach a query as they were typed. */
const ESCAPABLE = ' \t\'"\\';

/** Where quotes open in a path: at its start, after a slash, or after a flag's `=`. So `john's` needs none. */
function opensQuote(line: string, at: number, start: number): boolean {
  return (line[at] === '"' || line[at] === "'") && (at === start || '/=:'.includes(line[at - 1]));
}

function readPathWord(line: string, start: number): { text: string; end: number; quoted: boolean } {
  let text = '';
  let quoted = false;
  let at = start;
  while (at < line.length && !/\s/.test(line[at])) {
    if (opensQuote(line, at, start)) {
      const body = line[at] === '"' ? /"((?:[^"\\]|\\[\s\S])*)"/y : /'([^']*)'/y;
      body.lastIndex = at;
      const inside = body.exec(line)?.[1];
      if (inside === undefined)
        throw new GlsError(
          'usage',
          `the quote in ${line.slice(start, start + 60)} is never closed`,
          `Add a ${line[at]} at its end.`,
        );
      text += line[at] === '"' ? inside.replace(/\\(["\\])/g, '$1') : inside;
      at = body.lastIndex;
      quoted = true;
    } else {
      if (line[at] === '\\' && at + 1 < line.length && ESCAPABLE.includes(line[at + 1])) at++;
      text += line[at++];
    }
  }
  return { text, end: at, quoted };
}

/** Where a word of a query ends, by the query language's own quotes. An open quote takes the rest of the line. */
function queryWordEnd(line: string, start: number): number {
  const quotedEnd = quotedPart(line, start)?.end ?? start;
  const rest = /(?:\\ |\S)*/y;
  rest.lastIndex = quotedEnd < 0 ? line.length : quotedEnd;
  rest.test(line);
  return rest.lastIndex;
}

/**
 * Splits a line typed at the prompt. In a query the words stay as typed, except that single quotes
 * work as they do in a shell, so that the examples in the help can be pasted.
 */
export function splitLine(line: string, isQuery: boolean): LineWord[] {
  const words: LineWord[] = [];
  const next = /\S/g;
  for (let found = next.exec(line); found; found = next.exec(line)) {
    const start = found.index;
    const asInShell =
      !isQuery ||
      words.at(-1)?.text === '--in' ||
      line[start] === '-' ||
      (line[start] === "'" && line.includes("'", start + 1));
    if (asInShell) {
      const { text, end, quoted } = readPathWord(line, start);
      // A quoted word is never a flag, whatever it starts with.
      const asQuery = line[start] === '"' ? line.slice(start, end) : text;
      words.push({ text, asQuery, bare: !quoted, start });
      next.lastIndex = end;
    } else {
      next.lastIndex = queryWordEnd(line, start);
      const text = line.slice(start, next.lastIndex);
      const asQuery = text.includes('\\ ') && !text.includes('"') ? quoteSpaces(text) : text;
      words.push({ text, asQuery, bare: true, start });
    }
  }
  return words;
}

/** From `in:My\ Files` to `in:"My Files"`. */
function quoteSpaces(word: string): string {
  const [, field, value] = /^([!(]*(?:[a-z]+:)?)(.*)$/is.exec(word) as string[];
  const isFolder = field === '' && /^(~|\.\.?)?\//.test(value);
  return `${isFolder ? 'in:' : field}"${value.replaceAll('\\ ', ' ')}"`;
}
