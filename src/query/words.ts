import { QueryError, type Span } from './query-error';

export interface Word extends Span {
  readonly text: string;
}

/** A quote opens only at the start of a term or of a field's value, so `5"disk` is an ordinary word. */
const UP_TO_QUOTE = /[!(]*(?:[a-z]+[:<>=]+)?"/iy;
const QUOTED_REST = /(?:[^"\\]|\\[\s\S])*"/y;

function matchEnd(sticky: RegExp, text: string, at: number): number | undefined {
  sticky.lastIndex = at;
  return sticky.test(text) ? sticky.lastIndex : undefined;
}

/** Where the quoted part of the word at `start` lies, quotes included. `end` is -1 if it is never closed. */
export function quotedPart(text: string, start: number): Span | undefined {
  const inside = matchEnd(UP_TO_QUOTE, text, start);
  return inside === undefined ? undefined : { start: inside - 1, end: matchEnd(QUOTED_REST, text, inside) ?? -1 };
}

/** Splits at spaces outside quotes. */
export function splitWords(source: string): Word[] {
  const words: Word[] = [];
  for (let start = matchEnd(/\s*/y, source, 0) ?? 0; start < source.length; ) {
    const quoted = quotedPart(source, start);
    if (quoted?.end === -1) {
      throw new QueryError(
        'this quote is never closed',
        source,
        { start: quoted.start, end: quoted.start + 1 },
        'Add a " at its end.',
      );
    }
    const end = matchEnd(/\S*/y, source, quoted?.end ?? start) ?? source.length;
    words.push({ text: source.slice(start, end), start, end });
    start = matchEnd(/\s*/y, source, end) ?? source.length;
  }
  return words;
}

/** Each operand is one word, spaces and all. The spans are in the operands joined by spaces. */
export function operandWords(operands: readonly string[]): Word[] {
  let start = 0;
  return operands.flatMap((text) => {
    const word = { text, start, end: start + text.length };
    start = word.end + 1;
    return text === '' ? [] : [word];
  });
}

/** The text inside quotes, where `\"` is a quote; undefined if the text is not quoted as a whole. */
export function unquote(text: string): string | undefined {
  if (!text.startsWith('"') || matchEnd(QUOTED_REST, text, 1) !== text.length) return undefined;
  return text.slice(1, -1).replace(/\\[\s\S]/g, (pair) => (pair === '\\"' ? '"' : pair));
}
