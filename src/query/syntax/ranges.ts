// Comparisons and ranges, for the fields that take them.
import { GlsError } from '../../values/errors';

export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** The two sides of `a..b` as they were typed. An open end is ''. */
export interface RangeEnds {
  readonly from: string;
  readonly to: string;
}

/** Both bounds are included. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** Undefined if the value is no range. */
export function rangeEnds(comparison: Comparison, value: string): RangeEnds | undefined {
  const dots = value.indexOf('..');
  if (dots < 0 || value === '..') {
    return undefined;
  }
  if (comparison !== '=') {
    throw new GlsError('query', `a range cannot follow ${comparison}`, `Write :${value}.`);
  }
  return { from: value.slice(0, dots), to: value.slice(dots + 2) };
}

export function backwardsRangeError({ from, to }: RangeEnds): GlsError {
  return new GlsError('query', 'this range ends before it starts', `Write ${to}..${from}.`);
}

/** The whole numbers from 0 up that satisfy the comparison. `amount` may have a fraction. */
export function boundsOf(comparison: Comparison, amount: number): Bounds {
  switch (comparison) {
    case '=':
      return { min: Math.round(amount), max: Math.round(amount) };
    case '>':
      return { min: Math.floor(amount) + 1, max: Infinity };
    case '>=':
      return { min: amount, max: Infinity };
    case '<':
      return { min: 0, max: Math.ceil(amount) - 1 };
    case '<=':
      return { min: 0, max: amount };
  }
}

export function isInBounds({ min, max }: Bounds, amount: number): boolean {
  return amount >= min && amount <= max;
}

/** Whether a space may have cut a number in two, as in `1 000` and `1 .5G`. */
export function mayContinueNumber(term: string, word: string): boolean {
  return /\d$/.test(term) && /^(\d{3}|[.,]\d+)[a-z]*$/i.test(word);
}

/** Whether a space may have cut a range in two, as in `1M to 2G`, `1M ..2G` and `1M.. 2G`. */
export function mayContinueRange(term: string, word: string, wordAfter: string): boolean {
  return (
    /^(to|-|–|\.\.) \d|^\.\.\d/i.test(`${word} ${wordAfter}`) ||
    (term.endsWith('..') && /^\d/.test(word))
  );
}
