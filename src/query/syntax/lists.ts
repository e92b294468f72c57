import { GlsError } from '../../values/errors';
import type { TermRemarks } from '../context';
import type { Field } from '../fields/field';
import { anyOf, type Term } from '../query';
import { startsLikePath } from './folder-words';

/** A separator inside braces belongs to a wildcard, as in `image/{png,gif}`. */
const SEPARATOR = /[,;|，、](?![^{}]{0,200}\})/;
const BRACKETED = /^(?:\{([^{}]*)\}|\(([^()]*)\)|\[([^[\]]*[,;|][^[\]]*)\])$/;

/** The items of `a,b`, however its separators, brackets and quotes are written. */
export function listItems(value: string, remarks: TermRemarks): string[] {
  const [, inBraces, inParentheses, inBrackets] = BRACKETED.exec(value) ?? [];
  const items = (inBraces ?? inParentheses ?? inBrackets ?? value)
    .split(SEPARATOR)
    .map((item) => item.trim().replace(/^["'“‘](.*)["'”’]$/s, '$1'));
  const filled = items.filter(Boolean);
  if (filled.length === 0) {
    throw new GlsError('query', 'this list is empty');
  }
  if (filled.length < items.length) {
    remarks.doubts.push({
      message: `the list ${value} has an empty item`,
      advice: `A variable may be unset. If nothing is missing, write ${filled.join(',')}.`,
    });
  }
  return filled;
}

/** Makes the reader of a list field, which matches where any of its items does. */
export function anyItem(readItem: (item: string, remarks: TermRemarks) => Term): Field['read'] {
  return ({ value, remarks }) =>
    anyOf(listItems(value, remarks).map((item) => readItem(item, remarks)));
}

/** Whether a space beside a separator has cut `word` off the list, as in `jpg, png`. */
export function continuesList(value: string, word: string): boolean {
  const endsInSeparator = /[,;|]/.test(value.slice(-1));
  const isFieldOrPath = /^[a-z]+[:<>=]/i.test(word) || startsLikePath(word);
  return (endsInSeparator && !isFieldOrPath) || /^[,;]|^\|./.test(word);
}
