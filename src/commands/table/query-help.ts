/** The query language in brief, for `help query` and the man page. docs/queries.md has all of it. */
export const QUERY_HELP: readonly (readonly [string, string])[] = [
  ['report', 'Plain text, anywhere in the name'],
  ['*.mp4  IMG_????.jpg', 'A wildcard over the whole name'],
  ['^IMG_\\d+  \\.(mp4|mkv)$', 'A JavaScript regular expression'],
  ['"annual report"', 'Plain text, with spaces'],
  ['re:…  glob:…', 'Strictly that kind of pattern'],
  ['path:src/*.ts', 'The full path; so is any word with a /'],
  ['~/Downloads  in:DIR', 'Everything below a folder'],
  ['size>100M  size:1M..2G', 'Length; disk is size on disk; size:+1G needs no quotes'],
  ['older:1y  newer:7d', 'Last modified, by age or date'],
  ['modified:2024-03', 'In a period; also created, accessed, < and >'],
  ['ext:jpg,png', 'By extension'],
  ['type:dir', 'file, dir or link; folders have sizes only with this'],
  ['kind:video  mime:image/*', 'video, audio, image, document, archive or code'],
  ['owner:NAME  perm:o+w', 'Also group:NAME and perm:644'],
  ['is:empty', 'Also exec, hidden, hardlink and sparse'],
  ['sort:size  limit:20', 'Also disk, mtime, name and path, with :asc or :desc'],
  ['(a or b) !c', 'Terms all match, unless combined otherwise'],
];

export const QUERY_NOTE =
  'Letter case is ignored unless a pattern has a capital. In a shell, quote any query that has > or *.';

export const EXIT_STATUSES: readonly (readonly [string, string])[] = [
  ['0', 'Done'],
  ['1', 'A search or report found nothing'],
  ['2', 'Error or refusal; nothing was changed'],
  ['3', 'Done in part: what was left out is named on standard error'],
  ['130', 'Stopped by Ctrl-C or a signal'],
];
