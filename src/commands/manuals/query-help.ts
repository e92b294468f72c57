import { FIELD_FAMILIES } from '../../query/fields';
import type { HelpLine } from '../../query/fields/field';

/** The query language in brief, for `help query` and the man page. See docs/queries.md for all. */
export const QUERY_HELP: readonly HelpLine[] = [
  ['report', 'Plain text, anywhere in the name'],
  ['*.mp4  IMG_????.jpg', 'A wildcard over the whole name'],
  ['^IMG_\\d+  \\.(mp4|mkv)$', 'A JavaScript regular expression'],
  ['"annual report"', 'Plain text, with spaces'],
  ...FIELD_FAMILIES.filter((family) => family.explainsBareWords).flatMap(({ help }) => help),
  ...FIELD_FAMILIES.filter((family) => !family.explainsBareWords).flatMap(({ help }) => help),
  ['(a or b) !c', 'Terms all match, unless combined otherwise'],
];

export const QUERY_NOTE =
  'Letter case is ignored unless a pattern has a capital. ' +
  'In a shell, quote any query that has > or *.';

export const EXIT_STATUSES: readonly (readonly [string, string])[] = [
  ['0', 'Done'],
  ['1', 'A search or report found nothing'],
  ['2', 'Error or refusal; nothing was changed'],
  ['3', 'Done in part: what was left out is named on standard error'],
  ['130', 'Stopped by Ctrl-C or a signal'],
];
