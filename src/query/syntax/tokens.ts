// Turns words into tokens, in two passes over each word. Parentheses and `!` are split off it,
// unless they belong to a pattern. Then a term that spaces cut apart, such as `size > 1 gb`, is
// joined again.
import { fieldNamed, fieldNamesSource } from '../fields';
import { type Field, takesQuantity } from '../fields/field';
import { continuesList } from './lists';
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

/**
 * In `(ext:jpg)` and `not(ext:jpg)` the parentheses group, although they are paired within the
 * word.
 */
const GROUPED_FIELD = new RegExp(`^((?:not)?[!(]*\\(!*)${fieldNamesSource()}[:<>=]`, 'i');

const OWNS_PARENTHESES = fieldNamesSource(
  (field) => field.syntax === 'pattern' && field.ownsParentheses,
);
const UP_TO_PATTERN = new RegExp(`^[!(]*${OWNS_PARENTHESES}:`, 'i');

/** The positions of the word's parentheses, apart from quoted, escaped and bracketed ones. */
function* parenthesesIn(text: string): Generator<number> {
  const quoted = quotedPart(text, 0);
  const lastBracket = text.lastIndexOf(']');
  for (let at = 0; at < text.length; at++) {
    if (at === quoted?.start && quoted.end > 0) {
      at = quoted.end - 1;
    } else if (text[at] === '\\') {
      at++;
    } else if (text[at] === '[' && at < lastBracket) {
      at = text.indexOf(']', at);
    } else if (text[at] === '(' || text[at] === ')') {
      yield at;
    }
  }
}

/** The positions of the parentheses that have no partner in the word. */
function unpairedParentheses(text: string): number[] {
  const closing: number[] = [];
  const opening: number[] = [];
  for (const at of parenthesesIn(text)) {
    if (text[at] === '(') {
      opening.push(at);
    } else if (opening.length > 0) {
      opening.pop();
    } else {
      closing.push(at);
    }
  }
  // A `(` that is never closed in a pattern is left in it, so that the error names the pattern.
  const patternStart = UP_TO_PATTERN.exec(text)?.[0].length ?? text.length;
  return [...closing, ...opening.filter((at) => at < patternStart)];
}

function* tokensOfWord(word: Word): Generator<Token> {
  const token = (kind: Token['kind'], from: number, to: number): Token => ({
    kind,
    text: word.text.slice(from, to),
    start: word.start + from,
    end: word.start + to,
  });
  const opening = GROUPED_FIELD.exec(word.text)?.[1];
  if (opening !== undefined) {
    for (const { 0: mark, index } of opening.matchAll(/not|./gi)) {
      yield token(mark === '(' ? '(' : 'not', index, index + mark.length);
    }
    yield* tokensOfWord(token('term', opening.length, word.text.length));
    return;
  }
  let from = 0;
  for (const to of [...unpairedParentheses(word.text), word.text.length]) {
    while (from < to && word.text[from] === '!') {
      yield token('not', from, from + 1);
      from++;
    }
    if (from < to) {
      yield token(OPERATORS.get(word.text.slice(from, to).toLowerCase()) ?? 'term', from, to);
    }
    if (to < word.text.length) {
      yield token(word.text[to] as '(' | ')', to, to + 1);
    }
    from = to + 1;
  }
}

/** Whether `word` belongs to a term that has no value yet, and perhaps no operator either. */
function joinsBeforeValue(field: Field, operator: string, word: string): boolean {
  if (operator === '') {
    const startsWithOperator = takesQuantity(field) ? /^([<>=]|!=)/ : /^(!=|<>|==?$)/;
    return startsWithOperator.test(word);
  }
  // In `ext: report` the value may be an unset variable, so the next word does not become it.
  return takesQuantity(field) || operator !== ':';
}

/**
 * The text that joins two tokens into one term, as in `size > 100M` and `ext:jpg, png`; undefined
 * if they are two terms.
 */
function separatorBetween(term: Token, next: Token): string | undefined {
  if (term.kind !== 'term' || next.kind !== 'term') {
    return undefined;
  }
  const [head = '', name = '', operator = ''] = /^([a-z]+)(!=|[:<>=]+|$)/i.exec(term.text) ?? [];
  const field = fieldNamed(name);
  if (!field) {
    return undefined;
  }
  const value = term.text.slice(head.length);
  if (value !== '') {
    const continuesValue = field.syntax === 'list' ? continuesList : field.continuesValue;
    return continuesValue?.(value, next.text) ? ' ' : undefined;
  }
  return joinsBeforeValue(field, operator, next.text) ? '' : undefined;
}

export function tokenize(words: readonly Word[]): Token[] {
  const tokens: Token[] = [];
  for (const word of words) {
    // After a field's name, `!=` is a mistaken comparison, and no negation of `=`.
    const isUnequal =
      word.text.startsWith('!=') && fieldNamed(tokens.at(-1)?.text ?? '') !== undefined;
    for (const token of isUnequal ? [{ ...word, kind: 'term' as const }] : tokensOfWord(word)) {
      const last = tokens.at(-1);
      const separator = last && separatorBetween(last, token);
      if (last && separator !== undefined) {
        tokens[tokens.length - 1] = {
          ...last,
          text: last.text + separator + token.text,
          end: token.end,
        };
      } else {
        tokens.push(token);
      }
    }
  }
  return tokens;
}

/** For each token, whether it stands under an odd number of `not`s. */
export function negations(tokens: readonly Token[]): boolean[] {
  // For each group that is open, whether the group as a whole is negated.
  const groups = [false];
  let negated = false;
  return tokens.map(({ kind }) => {
    const isTokenNegated = negated;
    if (kind === '(') {
      groups.push(negated);
    }
    if (kind === ')') {
      groups.pop();
    }
    negated = kind === 'not' ? !negated : groups.at(-1) === true;
    return isTokenNegated;
  });
}
