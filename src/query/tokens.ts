import { quotedPart, type Word } from './words';

export interface Token extends Word {
  readonly kind: '(' | ')' | 'and' | 'or' | 'not' | 'term';
}

const OPERATORS = new Map<string, Token['kind']>([
  ['and', 'and'],
  ['or', 'or'],
  ['|', 'or'],
  ['not', 'not'],
]);

const COMPARABLE = /^(size|disk|modified|created|accessed|older|newer)([:<>=]*)$/i;

/** Where the parentheses stand that have no partner in the word. Quoted, escaped and bracketed ones do not count. */
function loneParentheses(text: string): number[] {
  const quoted = quotedPart(text, 0);
  const lastBracket = text.lastIndexOf(']');
  const closing: number[] = [];
  const opening: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (at === quoted?.start && quoted.end > 0) at = quoted.end - 1;
    else if (text[at] === '\\') at++;
    else if (text[at] === '[' && at < lastBracket) at = text.indexOf(']', at);
    else if (text[at] === '(') opening.push(at);
    else if (text[at] === ')' && opening.pop() === undefined) closing.push(at);
  }
  // In a pattern's value, one that is never closed is the pattern's own fault.
  const value = /^[!(]*(re|glob):/i.exec(text)?.[0].length ?? text.length;
  return [...closing, ...opening.filter((at) => at < value)];
}

function* tokensOfWord(word: Word): Generator<Token> {
  const token = (kind: Token['kind'], from: number, to: number): Token => ({
    kind,
    text: word.text.slice(from, to),
    start: word.start + from,
    end: word.start + to,
  });
  let from = 0;
  for (const to of [...loneParentheses(word.text), word.text.length]) {
    for (; from < to && word.text[from] === '!'; from++) yield token('not', from, from + 1);
    if (from < to) yield token(OPERATORS.get(word.text.slice(from, to).toLowerCase()) ?? 'term', from, to);
    if (to < word.text.length) yield token(word.text[to] as '(' | ')', to, to + 1);
    from = to + 1;
  }
}

/** Makes one term of `size > 100M`. */
function continues(term: Token, next: Token): boolean {
  const comparable = term.kind === 'term' && next.kind === 'term' && COMPARABLE.exec(term.text);
  return Boolean(comparable && (comparable[2] !== '' || /^[<>=]/.test(next.text)));
}

export function tokenize(words: readonly Word[]): Token[] {
  const tokens: Token[] = [];
  for (const word of words) {
    for (const token of tokensOfWord(word)) {
      const last = tokens.at(-1);
      if (last && continues(last, token))
        tokens[tokens.length - 1] = { ...last, text: last.text + token.text, end: token.end };
      else tokens.push(token);
    }
  }
  return tokens;
}
